/** Horizontal bars with their values written beside them, so that small ones can be read too. */

import { extent, known } from "../arrays.js";
import { unitOf } from "../fields.js";
import { amount, digitsBetween, labelText, number, signed, words } from "../format.js";
import { COLOURS, NARROW, escape, rowAxis, valueAxis, wrap } from "../plotly.js";
import { fewPicker, pickers, rows } from "./pickers.js";

const MOST_BARS = 15;
/** Hatchings, so that bars differ by more than colour. */
export const PATTERNS = ["", "/", ".", "\\", "x", "-", "|"];

/** The style of the i-th series of bars. */
export const barMarker = (i) => ({
  color: COLOURS[i % COLOURS.length],
  pattern: { shape: PATTERNS[i % PATTERNS.length], fillmode: "overlay", fgcolor: "#fff", fgopacity: 0.55, size: 6, solidity: 0.2 },
});

function barTrace(names, x, unit, text) {
  return {
    type: "bar", orientation: "h", x, y: names.map((_, i) => i),
    text: x.map(text), textposition: "outside", cliponaxis: false, constraintext: "none",
    hovertext: names.map((name, i) => `${escape(name)}<br>${escape(amount(x[i], unit, 6))}`), hoverinfo: "text",
  };
}

/** A range from zero, with room for the text at the bars' ends. */
function roomyRange(values, width) {
  const [low, high] = extent([0, ...values]);
  const room = (high - low || 1) * (width < NARROW ? 0.55 : 0.2);
  return [low < 0 ? low - room : 0, high > 0 || low === 0 ? high + room : 0];
}

/**
 * @param {import("../fields.js").Field} field
 * @param {{along: string, by?: string}} options A row for each label of `along`, a bar for each of `by`.
 * @returns {import("../card.js").Chart}
 */
export function barChart(field, { along, by }) {
  function draw(state, width) {
    const unit = unitOf(field.unit, state);
    const found = rows(field, along, by, state);
    const names = found.map(({ name }) => name);
    const series = by ? field.array.coords[by].map((label) => labelText(by, label)) : [field.title];
    const values = found.flatMap((row) => row.values);
    const digits = digitsBetween(...(extent(values) ?? [0, 0]), unit);
    const data = series.map((name, s) => ({
      ...barTrace(names, found.map((row) => row.values[s]), unit, (value) => number(value, unit, digits)),
      name: wrap(name, 36, 1),
      marker: barMarker(s),
    }));
    const layout = {
      height: (by ? 110 : 76) + names.length * (16 + 22 * series.length),
      showlegend: !!by,
      bargap: 0.35,
      xaxis: valueAxis(unit, values, { range: roomyRange(values, width), nticks: width < NARROW ? 4 : 7 }),
      yaxis: rowAxis(words(along), names, width),
    };
    const told = found.map((row) => `${row.name}: ${row.values.map((value) => amount(value, unit, digits)).join(", ")}.`);
    const missing = found.filter((row) => !row.values.some(known)).map(({ name }) => name);
    const note = [field.note, missing.length ? `Not defined for ${missing.join(", ")}.` : ""].join(" ").trim();
    return { data, layout, note, alt: `Bar chart${by ? ` of ${series.join(", ")}` : ""}. ${told.join(" ")}` };
  }
  const controls = [...pickers(field, [along, by]), ...fewPicker(field, along, MOST_BARS, false)];
  return { kind: "bars", title: field.title, path: field.path, controls, draw };
}

/** Elasticities (parameter, measure), the largest at the top. */
export function tornadoChart(field) {
  function draw(state, width) {
    const found = rows(field, "parameter", null, state).sort((a, b) => Math.abs(b.values[0]) - Math.abs(a.values[0]));
    const [names, x] = [found.map(({ name }) => name), found.map(({ values }) => values[0])];
    const text = (value) => (known(value) ? signed(value) : "");
    const marker = { color: x.map((value) => COLOURS[value < 0 ? 1 : 0]) };
    const reach = Math.max(...roomyRange(x, width).map(Math.abs));
    const title = width < NARROW ? "Elasticity (% per 1%)" : "Elasticity (% change in the measure for +1% in the parameter)";
    const xaxis = valueAxis("", x, { range: [-reach, reach], nticks: width < NARROW ? 5 : 9 });
    xaxis.title.text = title;
    return {
      data: [{ ...barTrace(names, x, "", text), marker }],
      layout: { height: 84 + 42 * names.length, bargap: 0.35, xaxis, yaxis: rowAxis("Parameter", names, width) },
      alt: `Tornado chart. ${names.map((name, i) => `${name}: ${signed(x[i])}.`).join(" ")}`,
      note: `Measure: ${state.measure}. A bar to the right means that it moves with the parameter; to the left, against it.`,
    };
  }
  return { kind: "tornado", title: field.title, controls: pickers(field, ["parameter"]), draw };
}
