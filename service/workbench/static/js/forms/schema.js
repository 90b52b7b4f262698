// What the OpenAPI document says about a value: its kind, its words and what it starts as.

import { isObject } from "../json.js";
import { follow } from "../openapi.js";

/** A schema with its reference followed, its `allOf` merged and its `null` alternative left out. */
export function resolve(openapi, schema = {}) {
  const { $ref, allOf = [], anyOf, oneOf, ...own } = schema;
  Object.assign(own, ...allOf);
  if ($ref) return { ...resolve(openapi, follow(openapi, schema)), ...own };
  const choices = (anyOf ?? oneOf ?? []).filter((choice) => choice.type !== "null");
  if (own["x-dims"] || !choices.length) return own;
  const variants = choices.map((choice) => resolve(openapi, choice));
  return variants.length === 1 ? { ...variants[0], ...own } : { ...own, variants };
}

/** The kind of control that a resolved schema needs. */
export function kindOf(openapi, schema) {
  if (schema["x-dims"]) return "array";
  if (schema.variants) return "union";
  if (schema.enum) return "choice";
  if (schema.properties) return schema.properties.ages && schema.properties.values ? "schedule" : "object";
  if (schema.type === "object") return isObject(schema.additionalProperties) ? "keyed" : "json";
  if (schema.type === "array") {
    const item = kindOf(openapi, resolve(openapi, schema.items));
    return { choice: "choices", number: "numbers", text: "names", json: "json" }[item] ?? "list";
  }
  return { number: "number", integer: "number", boolean: "boolean", string: "text" }[schema.type] ?? "json";
}

/** Whether a value is a number or text, as a cell or a label is. */
export const isPlain = (value) => typeof value === "number" || typeof value === "string";

/** Whether the control of a kind can show a value without hiding any of it. */
export function canShow(kind, value) {
  if (value === undefined || value === null) return true;
  const isCells = (list) => Array.isArray(list) && list.every((cell) => cell === null || isPlain(cell));
  if (["number", "text", "choice"].includes(kind)) return isPlain(value);
  if (["choices", "numbers", "names"].includes(kind)) return Array.isArray(value) && value.every(isPlain);
  if (kind === "object" || kind === "keyed") return isObject(value);
  if (kind === "schedule") return isCells(value.ages) && isCells(value.values);
  if (kind === "list") return Array.isArray(value);
  return kind !== "boolean" || typeof value === "boolean";
}

/** The place among a union's variants of the one that a value is, or -1. */
export function variantOf(variants, value) {
  const scores = variants.map((variant) => {
    if (variant.enum) return variant.enum.includes(value) ? 2 : 0;
    if (!variant.properties) return isPlain(value) ? 1 : 0;
    if (!isObject(value)) return 0;
    const known = Object.entries(variant.properties).filter(([name]) => name in value);
    return known.some(([name, own]) => "const" in own && own.const !== value[name]) ? 0 : 1 + known.length;
  });
  const best = Math.max(...scores);
  return best ? scores.indexOf(best) : -1;
}

/** The value that a field starts with when it is added. Numbers are never made up. */
export function seed(openapi, schema) {
  if (schema.default !== undefined && schema.default !== null) return structuredClone(schema.default);
  if ("const" in schema) return schema.const;
  switch (kindOf(openapi, schema)) {
    case "choice":
      return schema.enum[0];
    case "boolean":
      return false;
    case "union":
      return seed(openapi, schema.variants[0]);
    case "schedule":
      return { ages: [null, null], values: [null] };
    case "list":
      return [seed(openapi, resolve(openapi, schema.items))];
    case "keyed":
      return {};
    case "object": {
      const seeds = (schema.required ?? []).map((name) => [name, seed(openapi, resolve(openapi, schema.properties[name]))]);
      return Object.fromEntries(seeds.filter(([, value]) => value !== undefined));
    }
    default:
      return undefined;
  }
}

/** The description, without what the control shows by itself. */
export function helpOf(schema) {
  return (schema.description ?? "")
    .replace(/\s*(Dimensions: \(.*|Unit: .*)$/s, "")
    .replace(/(?<=[a-z])_(?=[a-z])/g, " ")
    .replaceAll("`", "");
}

/** Whether a field's ages may be the request's with age 1 added, as in an abridged life table. */
export const mayBeAbridged = (schema) => /\babridged\b/.test(schema.description ?? "");

/** The unit, or "" for a pure number. */
export function unitOf(schema) {
  const unit = schema["x-unit"] ?? "";
  return /^(none \(|year, )/.test(unit) ? "" : unit;
}

/** The default in words, or "" if there is none. */
export function defaultOf(schema) {
  const value = schema.default ?? "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  return isObject(value) ? "" : [value].flat().join(", ").replaceAll("_", " ");
}
