/** Lines over years or ages, each with its asymptote and the time at which it settles. */

import { extent, known, peak } from "../arrays.js";
import { unitOf } from "../fields.js";
import { amount, number, unitText, words, yearText } from "../format.js";
import { COLOURS, INK, MUTED, NARROW, escape, hover, hoverValue, scaleAxis, valueAxis, wrap } from "../plotly.js";
import { fewPicker, pickers, rows } from "./pickers.js";

const MOST_LINES = 6;
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "x", "triangle-down", "star"];
/** Lines whose sizes differ by more than this factor each get a scale of their own. */
const UNLIKE = 12;
/** A limit is not drawn if it would squeeze the line into less than this part of the axis. */
const LEAST_ROOM = 0.1;

/** The title of the axis for a numeric dimension. */
export const scaleTitle = (dim) => ({ age: "Age (years)", growth_rate: "Growth rate (per year)" })[dim] ?? words(dim);

function unlike(lines) {
  const sizes = extent(lines.map(({ values }) => peak(values)).filter((size) => size > 0));
  return sizes !== null && sizes[1] > UNLIKE * sizes[0];
}

/** The domains of `count` panels, and the height of them all. */
function grid(count, width) {
  const columns = count > 1 && width >= NARROW ? 2 : 1;
  const down = Math.ceil(count / columns);
  const height = count === 1 ? 340 : 50 + down * (down > 1 ? 210 : 250);
  const gap = 72 / (height - 80);
  const tall = (1 - gap * (down - 1)) / down;
  const panels = Array.from({ length: count }, (_, i) => {
    const top = 1 - Math.floor(i / columns) * (tall + gap);
    return {
      x: columns === 1 ? [0, 1] : [[0, 0.45], [0.55, 1]][i % 2],
      y: [Math.max(0, top - tall), top],
      left: i % columns === 0,
      bottom: i + columns >= count,
    };
  });
  return { panels, height, columns };
}

/** Draw a line's limit and its settling time where they fit, and say both in words. */
function addMarks(layout, id, line, x, unit, named) {
  const { level, levelName = "Limit", time, timeName = "Stationary from" } = line.marks;
  const [xref, yref] = [`x${id}`, `y${id}`];
  const style = { color: MUTED, width: 1.25, dash: "dot" };
  const text = { showarrow: false, font: { size: 11, color: MUTED }, bgcolor: "rgba(255,255,255,0.8)" };
  const said = [];
  if (known(level)) {
    const [low, high] = extent(line.values) ?? [level, level];
    const fits = high - low >= LEAST_ROOM * (Math.max(high, level) - Math.min(low, level));
    if (fits) {
      layout.shapes.push({ type: "line", xref: `${xref} domain`, yref, x0: 0, x1: 1, y0: level, y1: level, line: style });
      const label = escape(`${levelName} ${number(level, unit)}`);
      layout.annotations.push({ ...text, text: label, xref: `${xref} domain`, yref, x: 0, xanchor: "left", y: level, yanchor: "bottom" });
    }
    said.push(`${levelName.toLowerCase()} ${amount(level, unit)}${fits ? "" : ", off the scale"}`);
  }
  if (known(time)) {
    const label = `${timeName} ${yearText(time)}`;
    if (time >= x[0] && time <= x.at(-1)) {
      layout.shapes.push({ type: "line", xref, yref: `${yref} domain`, x0: time, x1: time, y0: 0, y1: 1, line: style });
      const xanchor = time > (x[0] + x.at(-1)) / 2 ? "right" : "left";
      // The words go in the half of the panel that the line leaves free.
      const [low, high] = extent([...line.values, level]) ?? [0, 0];
      const y = line.values[x.findIndex((each) => each >= time)] > (low + high) / 2 ? 0.15 : 0.9;
      layout.annotations.push({ ...text, text: wrap(label, 16, 3), align: xanchor, xref, yref: `${yref} domain`, x: time, xanchor, y });
    }
    said.push(label[0].toLowerCase() + label.slice(1));
  }
  return said.length ? `${named ? line.name : "This line"}: ${said.join("; ")}.` : "";
}

function describe({ name, values }, x, along, unit) {
  const at = (i) => `${amount(values.at(i), unit)} at ${along.replaceAll("_", " ")} ${x.at(i)}`;
  return `${name}: ${at(0)}, ${at(-1)}.`;
}

/**
 * @param {import("../fields.js").Field} field
 * @param {object} options
 * @param {string} options.along The numeric dimension on the horizontal axis.
 * @param {string} [options.by] The dimension with a line for each label.
 * @param {object} [options.asymptote] A field of the same dimensions, drawn dashed.
 * @param {(select: object) => object} [options.marks] A line's `{level, time}`, from its labels.
 * @returns {import("../card.js").Chart}
 */
export function seriesChart(field, { along, by, asymptote, marks }) {
  const x = field.array.coords[along];
  function draw(state, width) {
    const unit = unitOf(field.unit, state);
    const lines = rows(field, by, along, state).map((line) => {
      const select = { ...state, few: undefined, ...(by && { [by]: line.label }) };
      return { ...line, marks: marks?.(select) ?? {}, path: asymptote && rows(asymptote, null, along, select)[0].values };
    });
    // Scenarios and models are there to be compared, so they share a scale.
    const compared = ["scenario", "model", "series"].includes(by);
    const marked = lines.some((line) => known(line.marks.level) || known(line.marks.time));
    const apart = lines.length > 1 && !compared && (marked || unlike(lines));
    const groups = apart ? lines.map((line) => [line]) : [lines];
    const { panels, height, columns } = grid(groups.length, width);
    const layout = { height, shapes: [], annotations: [], showlegend: !apart && (lines.length > 1 || !!asymptote) };
    const [data, notes] = [[], [field.note]];
    if (apart) {
      layout.margin = { l: 8, r: 20, t: 32, b: 8 };
      notes.push("Each panel has its own scale.", asymptote && "Dashed lines are the long-run paths.");
    }
    groups.forEach((group, p) => {
      const [id, panel] = [p ? p + 1 : "", panels[p]];
      const values = group.flatMap((line) => line.values);
      const xaxis = (layout[`xaxis${id}`] = scaleAxis(scaleTitle(along), x, { domain: panel.x, anchor: `y${id}` }));
      const yaxis = (layout[`yaxis${id}`] = valueAxis(unit, values, { domain: panel.y, anchor: `x${id}` }));
      if (!panel.bottom) delete xaxis.title;
      if (!panel.left) delete yaxis.title;
      if (apart) {
        const text = `<b>${wrap(group[0].name, Math.floor(width / columns / 9), 1)}</b>`;
        layout.annotations.push({ text, showarrow: false, xref: "paper", yref: "paper", x: panel.x[0], y: panel.y[1], xanchor: "left", yanchor: "bottom", yshift: 8 });
      }
      for (const line of group) {
        const i = lines.indexOf(line);
        const color = COLOURS[i % COLOURS.length];
        const trace = (name, y) => ({
          type: "scatter", mode: "lines", xaxis: `x${id}`, yaxis: `y${id}`, x, y,
          name: wrap(name, 36, 1),
          hovertemplate: hover(escape(name), `${words(along)} %{x}`, `${hoverValue("y", unit, y)} ${escape(unitText(unit))}`),
        });
        data.push({
          ...trace(line.name, line.values),
          mode: group.length > 1 || x.length < 12 ? "lines+markers" : "lines",
          line: { color, width: 2.25 },
          marker: { color, symbol: SYMBOLS[i % SYMBOLS.length], size: 7, maxdisplayed: x.length < 12 ? 0 : 9 },
        });
        if (line.path) {
          const name = lines.length > 1 ? `${line.name}, long-run path` : "Long-run path";
          data.push({ ...trace(name, line.path), line: { color: group.length > 1 ? color : INK, width: 1.25, dash: "dash" } });
        }
        const note = addMarks(layout, id, line, x, unit, !!by);
        notes.push(by || note.includes("off the scale") ? note : "");
      }
    });
    const alt = `Line chart. ${lines.map((line) => describe(line, x, along, unit)).join(" ")}`;
    return { data, layout, alt, note: notes.filter(Boolean).join(" ") };
  }
  const controls = [...pickers(field, [along, by]), ...fewPicker(field, by, by === "scenario" ? 7 : MOST_LINES)];
  return { kind: "series", title: field.title, path: field.path, controls, draw };
}
