/**
 * Sentences and key figures that the families share. Each gives null if its numbers are missing.
 */

import { best, cells, known, locate, reduce, total } from "./arrays.js";
import { summable } from "./fields.js";
import {
  amount,
  digitsBetween,
  labelText,
  number,
  same,
  signed,
  unitText,
  words,
  yearText,
} from "./format.js";

/**
 * @typedef {{label: string, value: string, detail?: string}} Figure
 * @typedef {{lead: (string | null)[], figures: (Figure | null)[]}} Summary
 */

/** A key figure. */
export const figure = (label, value, unit = "", digits = 3) =>
  known(value) ? { label, value: number(value, unit, digits), detail: unitText(unit) } : null;

/** Key figures for a response's single numbers, from their labels by field. */
export const figuresOf = (answer, labels) =>
  Object.entries(labels).map(([path, label]) =>
    figure(label, answer.value(path), answer.unit(path)),
  );

/** The first and last years of a field, and the sum of the selected cells in each. */
export function ends(field, select = {}) {
  if (!field?.array.dims.includes("year")) return null;
  const years = field.array.coords.year;
  const [from, to] = [years[0], years.at(-1)];
  const [first, last] = [from, to].map((year) => total(field.array, { ...select, year }));
  return known(last)
    ? { from, to, first: from === to ? null : first, last, unit: field.unit }
    : null;
}

/** "The population grows from 2 million in 2025 to 2.3 million by 2050." */
export function trend(subject, span, [up, down] = ["grows", "falls"]) {
  if (!span) return null;
  const { from, to, first, last, unit } = span;
  const said = (value, digits) => amount(value, unit, digits).replace(/ (persons|jobs)\b/, "");
  if (!known(first)) return `${subject} is ${said(last)} in ${yearText(to)}.`;
  if (same(first, last)) {
    return `${subject} is ${said(last)} in both ${yearText(from)} and ${yearText(to)}.`;
  }
  const digits = digitsBetween(first, last, unit);
  const start = `${number(first, unit, digits)} in ${yearText(from)}`;
  return (
    `${subject} ${last > first ? up : down} from ${start} to ${said(last, digits)} by ` +
    `${yearText(to)}.`
  );
}

/** A key figure for the last year, with the first beside it. */
export function lastFigure(label, span) {
  if (!span) return null;
  const { from, to, first, last, unit } = span;
  const before = known(first) ? `${number(first, unit)} in ${yearText(from)}` : "";
  const detail = [unitText(unit), before].filter(Boolean).join("\n");
  return { label: `${label}, ${yearText(to)}`, value: number(last, unit), detail };
}

/** A key figure for the change from the first year to the last. */
export function changeFigure(span, label = "Change") {
  if (!span || !known(span.first) || same(span.first, span.last)) return null;
  const { from, first, last, unit } = span;
  const percent = first > 0 ? `\n${signed(last / first - 1, "share")}` : "";
  return {
    label: `${label} since ${yearText(from)}`,
    value: signed(last - first, unit),
    detail: unitText(unit) + percent,
  };
}

/** The labels of a dimension that gain most and lose most, each with its span, if any does. */
export function movers(field, dim) {
  if (!ends(field) || !(field.array.coords[dim]?.length > 1)) return {};
  const { year: years, [dim]: labels } = field.array.coords;
  if (years.length < 2) return {};
  const [from, to] = [years[0], years.at(-1)];
  const [firsts, lasts] = reduce(field.array, ["year", dim], { year: [from, to] }).data;
  const spans = labels
    .map((label, i) => ({ label, from, to, first: firsts[i], last: lasts[i], unit: field.unit }))
    .filter(({ first, last }) => known(first) && known(last) && !same(first, last));
  const most = (sign) =>
    best(spans, ({ first, last }) => (sign * (last - first) > 0 ? sign * (last - first) : null));
  return { gainer: most(1), loser: most(-1) };
}

/** Key figures for the regions that gain most and lose most. */
export function moverFigures(field, dim = "region") {
  const { gainer, loser } = movers(field, dim);
  const told = (label, span) =>
    span && {
      label,
      value: span.label,
      detail: `${signed(span.last - span.first, span.unit)} ${unitText(span.unit)}`,
    };
  return [told("Largest gain", gainer), told("Largest loss", loser)];
}

/** The highest cell of a field, or with `sign` −1 the lowest: its labels as text, and its value. */
export function highest(field, sign = 1) {
  if (!field) return null;
  const values = cells(field.array);
  const place = best([...values.keys()], (i) => (known(values[i]) ? sign * values[i] : null));
  if (place === undefined) return null;
  const { labels, value } = locate(field.array, place);
  const name = (label, i) => (known(label) ? `${field.array.dims[i]} ${label}` : labelText(field.array.dims[i], label));
  return { label: labels.map(name).join(", "), value, text: amount(value, field.unit) };
}

/** A key figure for the highest cell of a field. */
export function highestFigure(label, field, sign = 1) {
  const top = highest(field, sign);
  return top && {
    label,
    value: number(top.value, field.unit),
    detail: [unitText(field.unit), top.label].filter(Boolean).join("\n"),
  };
}

/** "From 1% (North) to 2% (South)", in lower case, or the one value that all cells have. */
export function rangeText(field) {
  const [low, high] = [highest(field, -1), highest(field)];
  if (same(low.value, high.value)) return high.text;
  const digits = digitsBetween(low.value, high.value, field.unit);
  return (
    `between ${number(low.value, field.unit, digits)} (${low.label}) and ` +
    `${amount(high.value, field.unit, digits)} (${high.label})`
  );
}

/** "In the long run the population grows by 1% a year." */
export function longRunGrowth(rate, subject = "the population") {
  if (!known(rate)) return null;
  if (Math.abs(rate) < 1e-12) return `In the long run the growth rate of ${subject} is zero.`;
  return (
    `In the long run ${subject} ${rate > 0 ? "grows" : "shrinks"} by ` +
    `${number(Math.abs(rate), "share")} a year.`
  );
}

/** @returns {Summary} What can be said of any response, from its dimensions and units alone. */
export function generalSummary(answer) {
  const paths = answer.paths();
  const fields = paths.map((path) => answer.field(path)).filter(Boolean);
  const whole = (field) =>
    field.array.dims.every((dim) =>
      dim === "year" || summable(field, dim) || field.array.coords[dim].length === 1,
    );
  const totals = fields.filter((field) => whole(field) && ends(field));
  const singles = paths.filter((path) => known(answer.value(path)));
  const name = (path) => words(path.split("/").pop());
  const stated = (title, text) => `${title}: ${text}.`;
  let lead = "The result has no figure to draw; the tables below give all that it holds.";
  if (totals.length) {
    lead = trend(
      `The figure for ${totals[0].title.toLowerCase()}`,
      ends(totals[0]),
      ["rises", "falls"],
    );
  }
  else if (singles.length) {
    lead = stated(name(singles[0]), amount(answer.value(singles[0]), answer.unit(singles[0])));
  }
  else if (fields.length && !fields[0].array.dims.includes("indicator")) {
    lead = stated(fields[0].title, rangeText(fields[0]));
  }
  else if (fields.length || answer.response.eigenvalues) {
    lead = "The charts and tables below give the fields that were asked for.";
  }
  return {
    lead: [lead],
    figures: [
      ...totals.map((field) => lastFigure(field.title, ends(field))),
      ...singles.map((path) => figure(name(path), answer.value(path), answer.unit(path))),
    ],
  };
}
