/** Components of change: gains above the axis, losses below it, and their balance as a line. */

import { length } from "../arrays.js";
import { amount, unitText } from "../format.js";
import { INK, escape, hover, hoverValue, scaleAxis, valueAxis } from "../plotly.js";
import { barMarker } from "./bars.js";
import { pickers, rows } from "./pickers.js";

/** The components that the API counts as positive numbers, though they take people away. */
const LOSSES = new Set(["deaths", "internal_out"]);

/**
 * @param {import("../fields.js").Field} field With years and components.
 * @returns {import("../card.js").Chart}
 */
export function componentsChart(field) {
  const { array, unit } = field;
  const x = array.coords.year;
  function draw(state) {
    const allRegions = length(array, "region") > 1 && state.region === undefined;
    const parts = rows(field, "component", "year", state)
      .map((row, i) => ({ ...row, i, y: row.values.map((value) => (LOSSES.has(row.label) && value ? -value : value)) }))
      .filter(({ label, y }) => y.some(Boolean) && !(allRegions && label.startsWith("internal_")));
    const net = x.map((_, t) => parts.reduce((sum, { y }) => sum + y[t], 0));
    const trace = (name, y) => ({
      name: escape(name), x, y,
      hovertemplate: hover(escape(name), "Step from %{x}", `${hoverValue("y", unit, y)} ${escape(unitText(unit))}`),
    });
    const data = [
      ...parts.map(({ name, y, i }) => ({ ...trace(name, y), type: "bar", marker: barMarker(i) })),
      { ...trace("Net change", net), type: "scatter", mode: "lines+markers", line: { color: INK, width: 2 }, marker: { size: 6, line: { color: "#fff", width: 1 } } },
    ];
    const layout = {
      height: 380, barmode: "relative", bargap: 0.3, showlegend: true,
      xaxis: scaleAxis("Year in which the step starts", x),
      yaxis: valueAxis(unit, parts.flatMap(({ y }) => y)),
    };
    const told = [...parts, { name: "Net change", y: net }].map(({ name, y }) => `${name}: ${amount(y.at(-1), unit)}.`);
    const note = allRegions ? "Moves between regions cancel in the total. Choose a region to see them." : "";
    return { data, layout, note, alt: `Stacked bars. In the step from ${x.at(-1)}: ${told.join(" ")}` };
  }
  return { kind: "components", title: field.title, path: field.path, controls: pickers(field, ["year", "component"]), draw };
}
