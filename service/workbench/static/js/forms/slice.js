// Two dimensions of a cube at a time, as a grid, with the controls that choose them.

import { h } from "../dom.js";
import { inWords } from "../text.js";
import { cellAt, diagonalOf, diagonalTest, setCell } from "./cube.js";
import { createGrid } from "./grid.js";
import { readTyped, whyNoNumber } from "./numbers.js";
import { planPaste, tryPaste } from "./paste.js";
import { button, counted, dropDown, labelled, redraw } from "./widgets.js";

const GLOSSES = { origin: "origin (from)", destination: "destination (to)" };
const gloss = (dim) => GLOSSES[dim] ?? inWords(dim).toLowerCase();

function usualSides({ dims, coords }) {
  const pair = diagonalOf(dims);
  if (pair && !dims.includes("age")) return pair;
  const rest = dims.filter((dim) => dim !== "age" && dim !== "year");
  const wanted = [...rest.filter((dim) => coords[dim].length > 1), ...rest.filter((dim) => coords[dim].length <= 1)];
  if (dims.includes("age")) return ["age", pair?.[1] ?? wanted[0] ?? dims.find((dim) => dim === "year")];
  return [...wanted, ...dims.filter((dim) => dim === "year")].slice(0, 2);
}

/** A grid over a cube. `onEdit()` is called after cells of the cube were changed in place. */
export function createSlice(form, field, onEdit) {
  const grid = createGrid();
  const bar = h("div", { class: "f-bar" });
  const caption = h("p", { class: "f-help" });
  let cube, down, across;
  let shownDims = "";
  const at = {};
  const indexOf = (row, column) => cube.dims.map((dim) => (dim === down ? row : dim === across ? column : at[dim]));

  function type(row, column, text) {
    const [index, typed] = [indexOf(row, column), readTyped(text)];
    setCell(cube, index, typed);
    field.dropErrors((key) => key === index.join());
    field.warn(typeof typed === "string" ? whyNoNumber(typed) : "");
    onEdit();
  }

  function paste(sheet, cursor, text, mark) {
    const { cells, isByName, heading } = planPaste(text, sheet, cursor, mark);
    const undo = form.checkpoint(field);
    for (const [row, column, value] of cells) setCell(cube, indexOf(row, column), value);
    field.dropErrors();
    onEdit();
    repaint();
    const texts = cells.filter((cell) => typeof cell[2] === "string").length;
    const sides = across && diagonalOf([down, across]) ? ` Its rows were read as ${gloss(down)}.` : "";
    const note = `Pasted ${counted(cells.length, "cell")}${isByName ? ", matched by name" : ""}${heading ? `, without the heading “${heading}”` : ""}.${sides}`;
    if (texts) field.warn(`${note} Marked as no number: ${counted(texts, "cell")}.`, [undo]);
    else field.say(note, [undo]);
  }

  function setSides(rows, columns) {
    [down, across] = [rows, columns];
    repaint();
  }

  function pickers() {
    const { dims, coords } = cube;
    if (dims.length <= 2) return [];
    const side = (text, own, choose) => labelled(text, dropDown(dims.map(inWords), dims.indexOf(own), (i) => choose(dims[i]), { "data-key": text }));
    const slice = (dim) => labelled(inWords(dim), dropDown(coords[dim], at[dim], (i) => {
      at[dim] = i;
      repaint();
    }, { "data-key": dim }));
    return [
      ...dims.filter((dim) => dim !== down && dim !== across).map(slice),
      side("Rows", down, (dim) => setSides(dim, dim === across ? down : across)),
      side("Columns", across, (dim) => setSides(dim === down ? across : down, dim)),
    ];
  }

  function repaint() {
    const isIgnored = diagonalTest(cube);
    const sheet = {
      name: field.label, corner: inWords(down), isSeries: !across, type,
      rows: cube.coords[down],
      columns: across ? cube.coords[across] : ["Value"],
      get: (row, column) => cellAt(cube, indexOf(row, column)),
      describe: (row, column) => indexOf(row, column).map((i, axis) => `${inWords(cube.dims[axis]).toLowerCase()} ${cube.coords[cube.dims[axis]][i]}`).join(", "),
      isIgnored: (row, column) => isIgnored(indexOf(row, column)),
      errorAt: (row, column) => field.errorAt(indexOf(row, column).join()),
      paste: (row, column, text) => tryPaste(field, (mark) => paste(sheet, [row, column], text, mark)),
    };
    grid.show(sheet);
    redraw(bar, ...pickers());
    const swap = cube.dims.length === 2 && button("Swap", () => setSides(across, down), { "data-key": "swap", "aria-label": "Swap rows and columns" });
    redraw(caption, across && `Rows: ${gloss(down)}. Columns: ${gloss(across)}. `, diagonalOf(cube.dims) && "Grey cells are not used. ", swap);
  }

  return {
    element: h("div", { class: "f-stack" }, bar, grid.element, caption),
    repaint,
    show(next) {
      cube = next;
      if (shownDims !== cube.dims.join()) [down, across] = usualSides(cube);
      shownDims = cube.dims.join();
      for (const dim of cube.dims) at[dim] = Math.max(0, Math.min(at[dim] ?? 0, cube.coords[dim].length - 1));
      repaint();
    },
    /** The place along a dimension of the cell in focus. */
    placeAlong: (dim) => indexOf(...grid.cursor())[cube.dims.indexOf(dim)],
    focus: () => grid.moveTo(...grid.cursor()),
    moveTo(index) {
      cube.dims.forEach((dim, axis) => (at[dim] = index[axis]));
      repaint();
      grid.moveTo(at[down], across ? at[across] : 0);
    },
  };
}
