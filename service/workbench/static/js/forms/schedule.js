// A function of age, as a grid of ages and values.

import { h } from "../dom.js";
import { createGrid } from "./grid.js";
import { readTyped, whyNoNumber } from "./numbers.js";
import { Refusal, cellReader, isWord, lowerBound, splitBlock, tryPaste } from "./paste.js";
import { fileReader } from "./upload.js";
import { button, counted, dropDown, labelled } from "./widgets.js";

const COLUMNS = ["ages", "values"];
const SHAPES = ["step", "linear"];

/** A schedule. In steps it has one more age than values: the last age ends the last group. */
export function scheduleControl(form, field) {
  const { slot } = field;
  const current = () => slot.get() ?? { ages: [null, null], values: [null] };
  const isStep = () => current().shape !== "linear";
  const spare = () => (isStep() ? 1 : 0);
  const height = () => Math.max(current().ages.length, current().values.length + spare());
  const padded = (list, length) => Array.from({ length }, (_, i) => list[i] ?? null);
  const grid = createGrid();
  let lastValue = null;

  function save(ages, values, extra = {}) {
    const next = { ...current(), ...extra };
    slot.set({ ...next, ages: padded(ages, ages.length), values: padded(values, Math.max(0, ages.length - (next.shape === "linear" ? 0 : 1))) });
  }

  function restructure(...schedule) {
    field.dropErrors();
    save(...schedule);
    repaint();
  }

  function type(row, column, text) {
    const lists = COLUMNS.map((name) => padded(current()[name], height()));
    const typed = (lists[column][row] = readTyped(text));
    field.dropErrors((key) => key === `${row},${column}`);
    save(...lists);
    field.warn(typeof typed === "string" ? whyNoNumber(typed) : "");
  }

  function paste(row, column, text, mark) {
    let block = splitBlock(text);
    const hasHeading = block.length > 1 && block[0].every((cell) => isWord(cell) && lowerBound(cell) === undefined);
    if (hasHeading) block = block.slice(1);
    const width = block[0].length;
    if (width > 2) throw new Refusal(`The block has ${width} columns, but a schedule has two: ages and values.`);
    const first = width === 2 ? 0 : column;
    const room = height() - spare() - row;
    if (first === 1 && block.length > room) throw new Refusal(`The block has ${counted(block.length, "value")}, but there are ages for ${room} from this cell. Paste the ages too.`);
    if (first === 0) block = block.map(([age, ...rest]) => [String(lowerBound(age) ?? age), ...rest]);
    const read = cellReader(block.flat(), mark);
    const undo = form.checkpoint(field);
    // Ages with their values replace the rest: old rows left below them would be out of order.
    const [ages, values] = COLUMNS.map((name) => padded(current()[name], width === 2 ? row : height()));
    block.forEach((cells, i) => cells.forEach((cell, j) => ([ages, values][first + j][row + i] = read(cell))));
    let note = `Pasted ${counted(block.length, "row")}${width === 2 ? ", in place of all from here down" : ""}.${hasHeading ? " The first line was taken as a heading." : ""}`;
    if (width === 2 && isStep() && values.at(-1) !== null) {
      const end = 2 * ages.at(-1) - ages.at(-2);
      ages.push(Number.isFinite(end) ? end : null);
      note += Number.isFinite(end) ? ` The last group is taken to end at age ${end}, as wide as the one before.` : " Give the age at which the last group ends.";
    }
    restructure(ages, values);
    field.say(note, [undo]);
  }

  function setShape(at) {
    const { ages, values } = current();
    if (SHAPES[at] === "step") lastValue = values.at(-1);
    restructure(ages, SHAPES[at] === "step" ? values : [...values, lastValue], { shape: SHAPES[at] });
  }

  function addRow() {
    const at = grid.cursor()[0] + 1;
    restructure(...COLUMNS.map((name) => padded(current()[name], height()).toSpliced(at, 0, null)));
    grid.moveTo(at, 0);
  }

  function removeRow() {
    const [at] = grid.cursor();
    if (height() <= 2) return field.warn("A schedule needs at least two ages.");
    const undo = form.checkpoint(field);
    restructure(...COLUMNS.map((name) => padded(current()[name], height()).toSpliced(at, 1)));
    return field.say(`Removed row ${at + 1}.`, [undo]);
  }

  function repaint() {
    shape.selectedIndex = isStep() ? 0 : 1;
    grid.show({
      name: field.label, corner: "", type,
      rows: Array.from({ length: height() }, (_, i) => i + 1),
      columns: [isStep() ? "From age" : "At age", "Value"],
      get: (row, column) => current()[COLUMNS[column]][row],
      describe: (row, column) => (column ? `value at age ${current().ages[row] ?? "not given"}` : `age in row ${row + 1}`),
      isIgnored: (row, column) => column === 1 && isStep() && row === height() - 1,
      errorAt: (row, column) => field.errorAt(`${row},${column}`),
      paste: (row, column, text) => tryPaste(field, (mark) => paste(row, column, text, mark)),
    });
  }

  function cell([name, row]) {
    const column = COLUMNS.indexOf(name);
    return column >= 0 && row < height() ? { key: `${row},${column}`, focus: () => grid.moveTo(Number(row), column) } : null;
  }

  const shape = dropDown(["Steps: the last age ends the last group", "Straight lines between ages"], 0, setShape);
  const file = fileReader(form, field, {
    extras: () => ({ shape: isStep() ? "step" : "linear" }),
    onRead(value) {
      slot.set(value);
      repaint();
    },
  });
  repaint();
  const actions = h("div", { class: "f-bar" }, button("Add a row", addRow), button("Remove the selected row", removeRow), file.chooser);
  const element = h("div", { class: "f-stack" }, grid.element, h("div", { class: "f-bar" }, labelled("Shape", shape)), actions, file.panel);
  return { element, repaint, cell };
}
