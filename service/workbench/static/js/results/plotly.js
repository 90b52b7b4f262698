/** Plotly: loading it, the look that all charts share, and text that it cannot misread. */

import { extent, peak } from "./arrays.js";
import { axisTitle, inPercent } from "./format.js";

/** Okabe and Ito's colours, the strongest on white first. */
export const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];
export const INK = "#1f2933";
export const MUTED = "#5b6672";
export const CONFIG = { displayModeBar: false, displaylogo: false, showTips: false, typesetMath: false };
/** Plots narrower than this, in pixels, are laid out for a phone. */
export const NARROW = 480;

let loading;

/** Plotly, fetched on first use. A failed attempt is not remembered. */
export function loadPlotly() {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = "static/plotly.min.js";
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      loading = undefined;
      script.remove();
      reject(new Error("The chart library could not be loaded."));
    };
    document.head.append(script);
  });
  return loading;
}

/** Text that Plotly shows as it is, and reads neither as markup nor as a template. */
export const escape = (text) => String(text).replace(/[&<>]|%(?=\{)/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Escaped text on at most `most` lines of `width` characters. */
export function wrap(text, width, most = 2) {
  const lines = String(text).match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, "gu")) ?? [];
  if (lines.length > most) lines[most - 1] += "…";
  return lines.slice(0, most).map(escape).join("<br>");
}

/** An axis with a title. */
export const axis = (title, more = {}) => ({
  title: { text: escape(title), standoff: 10, font: { size: 12, color: MUTED } },
  automargin: true,
  fixedrange: true,
  gridcolor: "#e9ecef",
  linecolor: "#c3cad1",
  zerolinecolor: "#9aa5b1",
  ticklabelstandoff: 4,
  ...more,
});

/** An axis for values in a unit. */
export function valueAxis(unit, values, more = {}) {
  const [low, high] = extent(values) ?? [0, 0];
  const largest = peak(values);
  return axis(axisTitle(unit), {
    tickformat: inPercent(unit) && largest > 1e-7 ? ",.8~%" : "",
    exponentformat: largest >= 1e4 && largest < 1e15 ? "B" : "power",
    separatethousands: true,
    nticks: 7,
    // Otherwise a constant would be magnified until its rounding errors showed.
    rangemode: high - low <= 1e-7 * largest ? "tozero" : "normal",
    ...more,
  });
}

/** An axis for years, ages or another numeric dimension. */
export function scaleAxis(title, labels, more = {}) {
  const ticks = labels.length <= 7 && labels.every(Number.isInteger) ? { tickvals: labels } : {};
  return axis(title, { showgrid: false, showline: true, zeroline: false, exponentformat: "none", ...ticks, ...more });
}

/** An upright axis with one row per name, from the top, at 0, 1, 2 and so on. */
export const rowAxis = (title, names, width) =>
  axis(title, {
    tickvals: names.map((_, i) => i),
    ticktext: names.map((name) => wrap(name, width < NARROW ? 14 : 28)),
    range: [names.length - 0.5, -0.5],
    showgrid: false,
    zeroline: false,
  });

/** A hover template from lines that are already escaped. */
export const hover = (...lines) => `${lines.filter(Boolean).join("<br>")}<extra></extra>`;

/** The part of a hover template that shows a variable in a unit. */
export const hoverValue = (variable, unit, values) =>
  `%{${variable}:${inPercent(unit) ? ".3~%" : peak(values) >= 1e4 ? ",.0f" : ",.5~g"}}`;

/** A chart's layout on top of the shared look. */
export const themed = (layout, width) => ({
  width,
  height: 340,
  margin: { l: 8, r: 20, t: 12, b: 8 },
  font: { family: "system-ui, Segoe UI, Helvetica, Arial, sans-serif", size: 12, color: INK },
  paper_bgcolor: "#fff",
  plot_bgcolor: "#fff",
  dragmode: false,
  hovermode: "closest",
  hoverlabel: { bgcolor: "#fff", bordercolor: "#9aa5b1", font: { color: INK }, align: "left" },
  showlegend: false,
  legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", itemclick: false, itemdoubleclick: false, traceorder: "normal" },
  ...layout,
});
