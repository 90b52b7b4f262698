/** A response's fields, with what the OpenAPI document says of each. */

import { dig } from "../json.js";
import { follow, requestSchema, responseSchema } from "../openapi.js";
import { cells, isLabelled, known } from "./arrays.js";
import { words } from "./format.js";

/**
 * @typedef {object} Field
 * @property {string} title
 * @property {string} unit
 * @property {object} array A labelled array.
 * @property {boolean} [additive] Whether a sum over regions, ages and the like has a meaning.
 */

const NEVER_SUMMED = new Set([
  "year",
  "scenario",
  "model",
  "quantile",
  "component",
  "indicator",
  "series",
]);
const INDICATOR_UNITS = [
  [/age$|^life/, "years"],
  [/fertility/, "children per woman"],
  [/./, "ratio"],
];

/** The schema of one member of an object or a list; undefined if the document does not say. */
export function member(openapi, schema, key) {
  const parent = follow(openapi, schema?.anyOf?.find((option) => option.$ref) ?? schema);
  return parent?.properties?.[key] ?? parent?.items ?? (parent?.additionalProperties || undefined);
}

const unitAt = (openapi, schema, keys) =>
  keys.reduce((inner, key) => member(openapi, inner, key), schema)?.["x-unit"] ?? "";

/** Whether numbers in a unit are counts, which can be added up. */
export const isCount = (unit) => /^(persons|births|jobs|households)(?! per person| ÷)/.test(unit);

/** Whether a field can be summed over a dimension. */
export const summable = (field, dim) => (field.additive ?? isCount(field.unit)) &&
  !NEVER_SUMMED.has(dim);

/** The unit of the cells selected: each indicator has its own. */
export function unitOf(unit, select = {}) {
  if (typeof select.indicator !== "string") return unit;
  return INDICATOR_UNITS.find(([pattern]) => pattern.test(select.indicator))[1];
}

/** An array as a field, or null if it has no number to draw. */
export const asField = (array, title, unit) =>
  isLabelled(array) && array.dims.length && cells(array).some(known)
    ? { title, unit, array }
    : null;

/** One action's request and response, as the summaries and charts read them. */
export class Answer {
  constructor({ openapi, action, request, response }) {
    Object.assign(this, { openapi, action, request: request ?? {}, response });
    this.schema = responseSchema(openapi, action);
    /** Fields of other requests, such as the long run of an analysis. */
    this.more = {};
  }

  /** The unit of a field, by its path such as "characteristic/matrix". */
  unit(path) {
    const unit = unitAt(this.openapi, this.schema, path.split("/"));
    return unit.replace("years since start_year", "years from the start");
  }

  /** The unit of a field of the request, by its keys. */
  inputUnit(keys) {
    return unitAt(this.openapi, requestSchema(this.openapi, this.action), keys);
  }

  /** The value of a field, from the response or else from what was fetched besides. */
  value(path) {
    return dig(this.response, path.split("/")) ?? dig(this.more, path.split("/"));
  }

  /** @returns {Field | null} An array field with its path, or null if it is absent or all null. */
  field(path, changes = {}) {
    const field = asField(this.value(path), words(path.split("/").pop()), this.unit(path));
    return field && { ...field, path, ...changes };
  }

  /** The path of every array and number in the response, lists aside. */
  paths(value = this.response, prefix = "") {
    return Object.entries(value).flatMap(([key, inner]) => {
      if (isLabelled(inner) || known(inner)) return [prefix + key];
      const nested = inner && typeof inner === "object" && !Array.isArray(inner);
      return nested ? this.paths(inner, `${prefix}${key}/`) : [];
    });
  }
}
