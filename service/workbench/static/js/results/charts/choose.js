/** The chart that suits a field, judged by its dimensions and unit alone. */

import { known, length, stack } from "../arrays.js";
import { asField, isCount } from "../fields.js";
import { words } from "../format.js";
import { barChart } from "./bars.js";
import { componentsChart } from "./components.js";
import { heatMap } from "./heatmap.js";
import { planeChart } from "./plane.js";
import { pyramidChart } from "./pyramid.js";
import { seriesChart } from "./series.js";

const MATRICES = [["origin", "destination"], ["birthplace", "residence"]];
/** The dimensions whose labels are best seen side by side, in that order. */
const COMPARED = ["scenario", "model", "series", "type", "region", "residence"];
const MOST_GROUPED_BARS = 4;

/**
 * @param {import("../fields.js").Field | null} field
 * @param {object} [options] For a line chart: see `seriesChart`.
 * @returns {import("../card.js").Chart | null}
 */
export function chartFor(field, options = {}) {
  if (!field) return null;
  const { array } = field;
  const has = (dim) => array.dims.includes(dim);
  const varied = array.dims.filter((dim) => length(array, dim) > 1 && dim !== "indicator");
  const numeric = varied.filter((dim) => array.coords[dim].every(known));
  const named = [...new Set([...COMPARED, ...varied])].filter((dim) => varied.includes(dim) && !numeric.includes(dim));
  const matrix = MATRICES.find(([down, across]) => has(down) && String(array.coords[down]) === String(array.coords[across]));
  const people = field.additive ?? isCount(field.unit);

  if (!has("scenario")) {
    if (has("component") && has("year")) return componentsChart(field);
    if (varied.includes("age") && people && (has("sex") || has("year"))) return pyramidChart(field);
    if (matrix && (has("origin") || !numeric.length)) return heatMap(field, matrix);
  }
  if (numeric.length) {
    return seriesChart(field, { along: numeric.includes("year") ? "year" : numeric[0], by: named[0], ...options });
  }
  const by = named.length > 1 && ["scenario", "model", "series"].includes(named[0]) && length(array, named[0]) <= MOST_GROUPED_BARS;
  if (by) return barChart(field, { along: named[1], by: named[0] });
  return barChart(field, { along: named[0] ?? array.dims.find((dim) => dim !== "indicator") ?? array.dims[0] });
}

/** Fields of one unit and shape as one field, from their names by path. Absent ones are left out. */
export function together(answer, title, names) {
  const paths = Object.keys(names).filter((path) => answer.field(path));
  const array = stack("series", paths.map((path) => [names[path], answer.value(path)]));
  // One series gets no legend, so the title says which it is.
  const alone = paths.length === 1 ? ` (${names[paths[0]].toLowerCase()})` : "";
  return asField(array, title + alone, paths.length ? answer.unit(paths[0]) : "");
}

/** A chart for every array and every list of complex numbers in a response. */
export function everyChart(answer) {
  const planes = Object.entries(answer.response)
    .filter(([, value]) => Array.isArray(value) && known(value[0]?.imag))
    .map(([path, points]) => planeChart({ title: words(path), unit: answer.unit(path), points, path }));
  return [...answer.paths().map((path) => chartFor(answer.field(path))), ...planes].filter(Boolean);
}
