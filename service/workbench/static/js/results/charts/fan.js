/** An ensemble's quantiles: a fan over years or ages, or else a range for each row. */

import { known, length, reduce } from "../arrays.js";
import { unitOf } from "../fields.js";
import { amount, labelText, number, unitText, words } from "../format.js";
import { COLOURS, INK, NARROW, escape, hover, hoverValue, rowAxis, scaleAxis, valueAxis } from "../plotly.js";
import { fewPicker, pickers, rows } from "./pickers.js";
import { scaleTitle } from "./series.js";

const MOST_ROWS = 12;
const percent = (quantile) => number(quantile, "share", 4);
const shade = (i, count) => `rgba(0,114,178,${(0.16 + (0.2 * i) / Math.max(1, count - 1)).toFixed(2)})`;

/** Quantiles in pairs from the outside in, and the one left in the middle, if any. */
export function bands(quantiles) {
  const sorted = [...new Set(quantiles)].sort((a, b) => a - b);
  const half = Math.floor(sorted.length / 2);
  return { pairs: sorted.slice(0, half).map((low, i) => [low, sorted.at(-1 - i)]), middle: sorted.length % 2 ? sorted[half] : undefined };
}

const quantileName = (quantile) => (quantile === 0.5 ? "Median" : `${percent(quantile)} quantile`);
const bandName = ([low, high]) => `${percent(low)} to ${percent(high)}`;

function fanDrawing({ array, unit }, mean, along, state) {
  const { pairs, middle } = bands(array.coords.quantile);
  const x = array.coords[along];
  const at = (quantile) => reduce(array, [along], { ...state, quantile }).data;
  const trace = (name, y, more) => ({
    type: "scatter", mode: "lines", name, x, y,
    hovertemplate: hover(name, `${words(along)} %{x}`, `${hoverValue("y", unit, y)} ${escape(unitText(unit))}`),
    ...more,
  });
  const data = pairs.flatMap((pair, i) => {
    const edge = { line: { width: 0, color: COLOURS[0] } };
    return [
      trace(quantileName(pair[0]), at(pair[0]), { ...edge, showlegend: false }),
      trace(quantileName(pair[1]), at(pair[1]), { ...edge, name: bandName(pair), fill: "tonexty", fillcolor: shade(i, pairs.length) }),
    ];
  });
  if (known(middle)) data.push(trace(quantileName(middle), at(middle), { line: { color: COLOURS[0], width: 2.5 } }));
  data.push(trace("Mean", reduce(mean, [along], state).data, { line: { color: INK, width: 1.25, dash: "dash" } }));
  const told = array.coords.quantile.map((quantile) => `${quantileName(quantile)}: ${amount(at(quantile).at(-1), unit)}.`);
  return {
    data,
    layout: { height: 380, showlegend: true, xaxis: scaleAxis(scaleTitle(along), x), yaxis: valueAxis(unit, data.flatMap(({ y }) => y)) },
    alt: `Fan chart. At ${along} ${x.at(-1)}: ${told.join(" ")}`,
    note: "A band holds the draws between two quantiles. Its edge is not a path that any one draw took.",
  };
}

function rangeDrawing({ array, unit, title }, mean, by, state, width) {
  const { pairs, middle } = bands(array.coords.quantile);
  const means = rows({ array: mean, title }, by, null, state);
  const names = means.map(({ label }) => (by ? labelText(by, label) : ""));
  const y = [...names.keys()];
  const at = (quantile) => means.map(({ label }) => reduce(array, [], { ...state, quantile, ...(by && { [by]: label }) }).data);
  const point = (name, x, marker) => ({
    type: "scatter", mode: "markers", name, x, y, marker, hoverinfo: "text",
    hovertext: x.map((value) => `${name}: ${escape(amount(value, unit, 5))}`),
  });
  const data = pairs.map((pair, i) => {
    const [low, high] = pair.map(at);
    return {
      type: "bar", orientation: "h", name: bandName(pair), y, base: low, x: high.map((value, r) => value - low[r]), width: 0.5,
      marker: { color: shade(i, pairs.length) }, hoverinfo: "text",
      hovertext: low.map((value, r) => `${bandName(pair)}: ${escape(`${number(value, unit, 5)} to ${amount(high[r], unit, 5)}`)}`),
    };
  });
  if (known(middle)) data.push(point(quantileName(middle), at(middle), { symbol: "line-ns-open", size: 22, color: COLOURS[0], line: { width: 3 } }));
  data.push(point("Mean", means.map(({ values }) => values[0]), { symbol: "diamond", size: 9, color: INK }));
  const outer = pairs.length ? pairs[0].map(at) : [at(middle)];
  const annotations = outer.flatMap((values, side) =>
    values.map((x, row) => ({ x, y: row, text: number(x, unit), showarrow: false, xanchor: side ? "left" : "right", xshift: side ? 4 : -4 })),
  );
  const told = names.map((name, row) => `${name} ${outer.map((values) => amount(values[row], unit)).join(" to ")}.`.trim());
  return {
    data,
    layout: {
      height: (width < NARROW ? 170 : 130) + 48 * names.length, barmode: "overlay", showlegend: true, annotations,
      xaxis: valueAxis(unit, outer.flat(), { nticks: width < NARROW ? 4 : 7 }),
      yaxis: rowAxis(by ? words(by) : "", names, width),
    },
    alt: `Ranges of the draws. ${told.join(" ")}`,
    note: "A band holds the draws between two quantiles.",
  };
}

/**
 * @param {import("../fields.js").Field} field The quantiles.
 * @param {object | number} mean Their mean, over the same dimensions less the quantile.
 * @returns {import("../card.js").Chart}
 */
export function fanChart(field, mean) {
  // The quantiles of a sum are not the sums of quantiles.
  const fixed = { ...field, additive: false };
  const means = mean?.dims ? mean : { dims: [], coords: {}, data: mean };
  const chosen = (state) => ({ ...fixed, unit: unitOf(field.unit, state) });
  const along = ["year", "age"].find((dim) => length(field.array, dim) > 1);
  if (along) {
    const draw = (state) => fanDrawing(chosen(state), means, along, state);
    return { kind: "fan", title: field.title, controls: pickers(fixed, ["quantile", along]), draw };
  }
  const by = means.dims.find((dim) => length(means, dim) > 1 && dim !== "indicator");
  const controls = [...pickers(fixed, ["quantile", by]), ...fewPicker(fixed, by, MOST_ROWS)];
  return { kind: "ranges", title: field.title, controls, draw: (state, width) => rangeDrawing(chosen(state), means, by, state, width) };
}
