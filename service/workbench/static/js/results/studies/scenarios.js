/** Scenarios side by side: their measures, or else every field of their responses. */

import { capital } from "../../text.js";
import { best, cells, extent, known, length, locate, reduce, stack } from "../arrays.js";
import { chartFor } from "../charts/choose.js";
import { asField, isCount, summable, unitOf } from "../fields.js";
import { amount, digitsBetween, number, same, signed, unitText, words } from "../format.js";
import { measureUnit, runOf, selection } from "./measures.js";

const WHOLE_RESPONSE_CHARTS = 3;
const FIRST = ["total", "population"];

/** Each measure, or each field, with the scenario as its first dimension. */
function comparedFields(study) {
  const { measures, results } = study.response;
  if (measures) {
    return Object.entries(measures)
      .map(([name, array]) => {
        const measure = study.request.measures?.[name];
        const field = asField(array, capital(name), measureUnit(study, measure));
        return field && { ...field, additive: !measure?.per && isCount(field.unit) };
      })
      .filter(Boolean);
  }
  const runs = Object.entries(results).map(([name, response]) => [name, runOf(study, response)]);
  // JavaScript puts keys such as "2030" before all others.
  runs.sort(([a], [b]) => (b === "base") - (a === "base"));
  const paths = new Set(runs.flatMap(([, run]) => run.paths()));
  return [...new Set([...FIRST.filter((path) => paths.has(path)), ...paths])]
    .map((path) => {
      const array = stack("scenario", runs.map(([name, run]) => [name, run.value(path)]));
      return asField(array, words(path.split("/").pop()), runs[0][1].unit(path));
    })
    .filter(Boolean);
}

/**
 * One number per scenario, in the last year that they all reach: the total if that tells them
 * apart, or else the cell in which they differ most.
 */
function headline(field) {
  const { array } = field;
  const select = {};
  if (length(array, "year")) {
    const complete = (year) => reduce(array, ["scenario"], { year }).data.every(known);
    select.year = array.coords.year.findLast(complete) ?? array.coords.year.at(-1);
  }
  const rest = array.dims.filter((dim) => dim !== "scenario" && dim !== "year" && length(array, dim) > 1);
  const sums = reduce(array, ["scenario"], select).data;
  const telling = sums.every(known) && !same(...extent(sums)) && rest.every((dim) => summable(field, dim));
  if (!rest.length || telling) return { select, values: sums };
  const byCell = reduce(array, [...rest, "scenario"], select);
  const [all, count] = [cells(byCell), length(array, "scenario")];
  const starts = Array.from({ length: all.length / count }, (_, i) => i * count);
  const spread = (start) => extent(all.slice(start, start + count))?.reduce((low, high) => high - low);
  const start = best(starts, spread) ?? 0;
  const { labels } = locate(byCell, start);
  rest.forEach((dim, i) => (select[dim] = labels[i]));
  return { select, values: all.slice(start, start + count) };
}

function summary(study) {
  const [field] = comparedFields(study);
  const { select, values } = field ? headline(field) : { values: [] };
  if (!values.some(known)) return { lead: ["No scenario gives a number to compare."], figures: [] };
  const [names, unit] = [field.array.coords.scenario, unitOf(field.unit, select)];
  const [low, high] = extent(values);
  const digits = digitsBetween(low, high, unit);
  const name = (value) => `“${names[values.indexOf(value)]}”`;
  const subject = field.title + selection(select);
  const scope = values.every(known) ? "every scenario" : "every scenario that defines it";
  const lead = same(low, high)
    ? `${subject}: ${amount(high, unit)} in ${scope}.`
    : `${subject} ranges from ${number(low, unit, digits)} in ${name(low)} to ${amount(high, unit, digits)} in ${name(high)}.`;
  const against = (value) => {
    if (!known(value) || !known(values[0])) return "";
    if (same(value, values[0])) return "as in the base";
    const gap = value - values[0];
    return `${number(gap, unit).endsWith("%") ? signed(gap, unit).replace("%", " points") : signed(gap, unit)} on the base`;
  };
  const figures = values.map((value, i) => ({
    label: capital(names[i]),
    value: number(value, unit, digits),
    detail: [known(value) && unitText(unit), i > 0 && against(value)].filter(Boolean).join("\n"),
  }));
  return { lead: [lead], figures };
}

function charts(study) {
  const all = comparedFields(study).map((field) => chartFor({ ...field, start: headline(field).select }));
  const shown = study.response.measures ? all.length : WHOLE_RESPONSE_CHARTS;
  return { main: all.slice(0, shown), others: all.slice(shown) };
}

export default { summary, charts };
