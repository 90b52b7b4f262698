/**
 * What a study can change in a request, and what it can measure in the response.
 *
 * @typedef {object} Quantity
 * @property {string} path a JSON Pointer
 * @property {string} label
 * @property {string} [unit]
 * @property {Record<string, any[] | undefined>} dims the labels of each dimension, where known
 * @property {boolean} [isSetting] a number that steers the run, and is no assumption
 */

import { isObject, step } from "../json.js";
import { inWords } from "../text.js";

const REGIONAL = ["region", "birthplace", "residence", "origin", "destination"];
const LABEL_LISTS = ["/ages", "/report_years", "/characteristic_at", "/age_range"];
const SETTINGS = ["/start_year", "/years", "/step", "/roots", "/tolerance", "/period_years", "/max_age", "/max_duration"];

/** Whether a dimension's labels are numbers, which are chosen by a span. */
export const isSpanned = (dim) => dim === "year" || dim === "age";

const variantsOf = (catalogue, schema) =>
  (schema.anyOf ?? schema.oneOf)?.flatMap((one) => variantsOf(catalogue, one)) ?? [catalogue.resolve(schema)];

/** The first and the last year of a request. */
export const yearsOf = (base) => [base.start_year ?? 0, (base.start_year ?? 0) + (base.years ?? 0)];

function dimsOf(names, base) {
  const labels = { sex: base.sexes ?? ["female", "male"], group: base.groups, age: base.ages, year: yearsOf(base) };
  const present = names.filter((dim) => dim !== "group" || base.groups);
  return Object.fromEntries(present.map((dim) => [dim, REGIONAL.includes(dim) ? base.regions : labels[dim]]));
}

/** @returns {Quantity[]} the numbers, arrays and schedules that the base gives, settings last */
export function parametersOf(catalogue, { family, action, base }) {
  function walk(schema, value, path, label) {
    const found = (dims) => [{ path, label, unit: schema["x-unit"], dims, isSetting: SETTINGS.includes(path) }];
    if (value == null || LABEL_LISTS.includes(path)) return [];
    if (schema["x-dims"]) return found(dimsOf([...schema["x-dims"], ...(schema["x-by-year"] ? ["year"] : [])], base));
    if (typeof value === "number") return found({});
    if (Array.isArray(value.values) && Array.isArray(value.ages)) return found({ age: value.ages });
    const variants = variantsOf(catalogue, schema);
    if (Array.isArray(value)) {
      const items = variants.find((one) => one.items)?.items ?? {};
      return value.flatMap((item, place) => walk(items, item, path + step(place), `${label} ${place + 1}`));
    }
    if (!isObject(value)) return [];
    const fields = Object.assign({}, ...variants.map((one) => one.properties));
    return Object.entries(fields).flatMap(([name, field]) =>
      walk(field, value[name], path + step(name), label ? `${label} › ${inWords(name)}` : inWords(name)));
  }
  return walk(catalogue.requestSchema(family, action), base, "", "").sort((a, b) => a.isSetting - b.isSetting);
}

/** @returns {Quantity[]} the numbers and arrays of the action's response */
export function measuresOf(catalogue, { family, action, base }) {
  return Object.entries(catalogue.responseSchema(family, action).properties)
    .filter(([, field]) => field["x-dims"] || variantsOf(catalogue, field).some(({ type }) => type === "number" || type === "integer"))
    .map(([name, field]) => {
      // Merged regions have names that the request's list lacks.
      const dims = dimsOf(field["x-dims"] ?? [], base.merge ? { ...base, regions: undefined } : base);
      return { path: step(name), label: inWords(name), unit: field["x-unit"], dims };
    });
}

/** The family's plain actions that give something to measure. */
export const studiedActions = (catalogue, family) =>
  catalogue.plainActions(family).filter((action) => measuresOf(catalogue, { family, action, base: {} }).length);

/** A `select` in words, such as "Coast, age 15 to 60". Empty if it narrows nothing. */
export function describeSelect(select) {
  const words = ([dim, choice]) => {
    if (!isObject(choice)) return `${dim === "region" || dim === "sex" ? "" : `${dim} `}${[choice].flat().join(" and ")}`;
    if (choice.from == null) return `${dim} up to ${choice.to}`;
    return choice.to == null ? `${dim} from ${choice.from}` : `${dim} ${choice.from} to ${choice.to}`;
  };
  return Object.entries(select ?? {}).map(words).join(", ");
}

/** A name for a parameter or a measure, which is one of `quantities`. */
export function describe(item, quantities) {
  const label = quantities.find(({ path }) => path === item.path)?.label ?? item.path;
  const narrowed = describeSelect(item.select);
  const name = `${label}${narrowed && `, ${narrowed}`}`;
  return (item.per ? `${name} ÷ ${describe(item.per, quantities)}` : name).slice(0, 190);
}
