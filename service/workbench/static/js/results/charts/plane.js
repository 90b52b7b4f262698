/** Eigenvalues or roots in the complex plane, with the boundary of stability. */

import { best, extent } from "../arrays.js";
import { counted, plain } from "../format.js";
import { COLOURS, MUTED, axis, hover } from "../plotly.js";

const SHADE = "rgba(0,114,178,0.06)";

/** Roots that are given above the real axis only, with their mirror images and the real ones. */
export const withConjugates = (reals, upper) => [
  ...(reals ?? []).filter(Number.isFinite).map((real) => ({ real, imag: 0 })),
  ...(upper ?? []).flatMap(({ real, imag }) => [{ real, imag }, { real, imag: -imag }]),
];

/**
 * @param {{title: string, unit: string, points: {real: number, imag: number}[], path?: string}} roots
 *   Rates, in "per year", fade left of the imaginary axis; factors fade inside the unit circle.
 * @returns {import("../card.js").Chart | null}
 */
export function planeChart({ title, unit, points, path }) {
  if (!points?.length) return null;
  const rates = unit.startsWith("per ");
  const leader = best(points, ({ real, imag }) => (rates ? real : Math.hypot(real, imag) + 1e-9 * real));
  const others = points.filter((point) => point !== leader);
  function draw(_, width) {
    // Slow change puts every factor close to 1, where the whole circle would hide their order.
    const close = points.length > 1 && points.every(({ real }) => real > 0.5);
    const edge = rates ? [0] : close ? [1] : [-1, 1];
    const [left, right] = extent([...edge, ...points.map(({ real }) => real)]);
    const [, top] = extent([rates || close ? 0 : 1, ...points.map(({ imag }) => Math.abs(imag))]);
    const margin = 0.1 * Math.max(right - left, top) || 0.01;
    const dashed = { color: MUTED, width: 1.25, dash: "dash" };
    const far = 1000 * margin;
    const boundary = rates
      ? [
          { type: "rect", x0: -far, x1: 0, yref: "paper", y0: 0, y1: 1, fillcolor: SHADE, line: { width: 0 }, layer: "below" },
          { type: "line", x0: 0, x1: 0, yref: "paper", y0: 0, y1: 1, line: dashed },
        ]
      : [{ type: "circle", x0: -1, x1: 1, y0: -1, y1: 1, fillcolor: SHADE, line: dashed }];
    const trace = (name, list, marker) => ({
      type: "scatter", mode: "markers", name, x: list.map(({ real }) => real), y: list.map(({ imag }) => imag),
      marker, hovertemplate: hover("Real part %{x:.5~g}", "Imaginary part %{y:.5~g}"),
    });
    const part = (name, more) => axis(`${name} part (${rates ? unit : "no unit"})`, { exponentformat: "power", zerolinecolor: "#c3cad1", ...more });
    return {
      data: [
        trace("Dominant", [leader], { color: COLOURS[1], symbol: "diamond", size: 12 }),
        trace("Others", others, { color: COLOURS[0], symbol: "circle-open", size: 9, line: { width: 2 } }),
      ],
      layout: {
        height: top > 0.2 * (right - left) ? Math.min(420, width + 40) : 260,
        showlegend: others.length > 0,
        shapes: boundary,
        xaxis: part("Real", { range: [left - margin, right + margin], zeroline: !rates }),
        yaxis: part("Imaginary", { range: [-top - margin, top + margin], scaleanchor: "x", scaleratio: 1 }),
      },
      alt: `${counted(points.length, "point")} in the complex plane. The dominant one has real part ${plain(leader.real)} and imaginary part ${plain(leader.imag)}.`,
      note: `Each point is a pattern of change. Those ${rates ? "left of the dashed line" : "inside the unit circle (dashed)"} fade, and those beyond it grow. Points off the horizontal axis are waves.`,
    };
  }
  return { kind: "plane", title, path, draw };
}
