/** A matrix between regions as a heat map. */

import { extent, known, reduce } from "../arrays.js";
import { axisTitle, number, plain, unitText, words } from "../format.js";
import { INK, MUTED, NARROW, axis, escape, hover, hoverValue, valueAxis, wrap } from "../plotly.js";
import { highest } from "../sentences.js";
import { pickers } from "./pickers.js";

const MOST_REGIONS = 15;
const BLUES = ["#f3f8fc", "#d9eaf6", "#a6cfe9", "#4f9dcb", "#004a75"];
const DIVERGING = [[0, "#D55E00"], [0.5, "#f7f7f7"], [1, "#0072B2"]];

/** The places of the regions with the largest rows and columns, in their own order. */
function busiest(matrix, count) {
  const weight = matrix.map((row, i) => row.reduce((sum, value, j) => sum + Math.abs(value) + Math.abs(matrix[j][i]), 0));
  return [...weight.keys()].sort((a, b) => weight[b] - weight[a]).slice(0, count).sort((a, b) => a - b);
}

/**
 * @param {import("../fields.js").Field} field
 * @param {string[]} dims The dimensions down and across, which have the same labels.
 * @returns {import("../card.js").Chart}
 */
export function heatMap(field, [down, across]) {
  const { array, unit } = field;
  const regions = array.coords[down];
  function draw({ count = regions.length, ...select }, width) {
    const whole = reduce(array, [down, across], select).data;
    // Nobody migrates to where they are.
    if (down === "origin") whole.forEach((row, i) => (row[i] = null));
    const places = busiest(whole, count);
    const names = places.map((i) => regions[i]);
    const z = places.map((i) => places.map((j) => whole[i][j]));
    const [low, high] = extent([0, ...z.flat()]);
    const reach = Math.max(high, -low) || 1;
    // Axes of categories would confuse a region called "1" with the place of another.
    const labels = names.map(escape);
    const customdata = labels.map((from) => labels.map((to) => [from, to]));
    const narrow = width < NARROW;
    const written = names.length <= (narrow ? 4 : 8);
    const ticks = (letters, lines) => {
      const shown = [...names.keys()].filter((i) => i % Math.ceil(names.length / (narrow ? 15 : 24)) === 0);
      return { tickvals: shown, ticktext: shown.map((i) => wrap(names[i], letters, lines)), showgrid: false, zeroline: false };
    };
    const { tickformat, exponentformat } = valueAxis(unit, [low, high]);
    // Most flows are small beside the largest, so the colours change fastest near zero.
    const colorscale = low < 0 ? DIVERGING : BLUES.map((colour, i) => [(i / (BLUES.length - 1)) ** 2, colour]);
    const trace = {
      type: "heatmap", z, customdata, colorscale, zmin: low < 0 ? -reach : 0, zmax: reach,
      xgap: names.length > 40 ? 0 : 2, ygap: names.length > 40 ? 0 : 2, hoverongaps: false, showscale: !written,
      colorbar: { title: { text: escape(axisTitle(unit)), side: "right", font: { size: 12 } }, thickness: 10, outlinewidth: 0, tickformat, exponentformat },
      hovertemplate: hover(`${words(down)}: %{customdata[0]}`, `${words(across)}: %{customdata[1]}`, `${hoverValue("z", unit, [reach])} ${escape(unitText(unit))}`),
    };
    const cellText = (value, i, j) => ({
      x: j, y: i, text: number(value, unit).replace(/ (\w)\w+$/, (_, letter) => letter.toUpperCase()), showarrow: false,
      font: { size: narrow ? 10 : 12, color: low >= 0 && value > 0.6 * reach ? "#fff" : INK },
    });
    const layout = {
      height: Math.min(560, 140 + 50 * names.length),
      xaxis: axis(words(across), ticks(written ? Math.max(8, Math.floor(width / names.length / 11)) : 16, written ? 2 : 1)),
      yaxis: axis(words(down), { ...ticks(narrow ? 10 : 20, written ? 2 : 1), autorange: "reversed" }),
      annotations: written ? z.flatMap((row, i) => row.flatMap((value, j) => (known(value) ? [cellText(value, i, j)] : []))) : [],
    };
    if (written) {
      // With every value written out, the unit takes the place of a colour scale.
      const text = escape(axisTitle(unit));
      layout.annotations.push({ text, showarrow: false, xref: "paper", yref: "paper", x: 0, y: 1, xanchor: "left", yanchor: "bottom", font: { color: MUTED } });
      layout.margin = { l: 8, r: 8, t: 24, b: 8 };
    }
    const top = highest({ unit, array: { dims: [down, across], coords: { [down]: names, [across]: names }, data: z } });
    const alt = `Heat map by ${down} and ${across}.${top ? ` The highest cell is ${top.label}: ${top.text}.` : ""}`;
    return { data: [trace], layout, alt, note: field.note };
  }
  const options = [
    { text: `The busiest ${MOST_REGIONS} of ${plain(regions.length)}`, value: MOST_REGIONS },
    { text: `All ${plain(regions.length)}`, value: regions.length },
  ];
  const few = regions.length > MOST_REGIONS ? [{ key: "count", label: "Regions", options }] : [];
  return { kind: "heatmap", title: field.title, path: field.path, controls: [...pickers(field, [down, across]), ...few], draw };
}
