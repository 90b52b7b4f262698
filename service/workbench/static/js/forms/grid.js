// A grid that draws only the cells in view. One text box moves over them, so it is one tab stop.

import { h } from "../dom.js";
import { display } from "./numbers.js";
import { newId, textBox } from "./widgets.js";

const ROW = 30;
const CHARACTER = 8;
const MOST_HEIGHT = 11.5 * ROW;
const SPARE = 3;

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const longest = (texts) => texts.reduce((most, text) => Math.max(most, String(text).length), 0);

/**
 * @typedef {object} Sheet What a grid shows.
 * @property {string} name
 * @property {string} corner
 * @property {Array} rows
 * @property {Array} columns
 * @property {boolean} [isText] Whether the cells are names rather than numbers.
 * @property {(row: number, column: number) => *} get
 * @property {(row: number, column: number, text: string) => void} type
 * @property {(row: number, column: number, text: string) => void} paste
 * @property {(row: number, column: number) => string} describe
 * @property {(row: number, column: number) => boolean} [isIgnored]
 * @property {(row: number, column: number) => (string|undefined)} errorAt The ids of a cell's messages.
 */

/** An empty grid. `show(sheet)` fills it, and `cursor()` gives the row and column in focus. */
export function createGrid() {
  let sheet;
  let [row, column, side, width] = [0, 0, 0, 0];
  let [entered, isEditing] = ["", false];
  const table = h("div", { role: "grid" });
  const input = textBox("", { id: newId(), class: "f-cursor", onkeydown, oninput, onpaste, onfocus });
  const canvas = h("div", { class: "f-canvas" }, table, input);
  const element = h("div", { class: "f-grid", onscroll: redraw, onmousedown: enter, onfocusin: enter }, canvas);
  new ResizeObserver(redraw).observe(element);

  const isText = (r, c) => !sheet.isText && typeof sheet.get(r, c) === "string";
  const isIgnored = (r, c) => !!sheet.isIgnored?.(r, c) && !isText(r, c);
  const isEmpty = () => !sheet.rows.length || !sheet.columns.length;

  function markProblem(target, r, c) {
    const ids = sheet.errorAt(r, c);
    for (const [name, value] of [["aria-invalid", (ids || isText(r, c)) && "true"], ["aria-describedby", ids]]) {
      if (value) target.setAttribute(name, value);
      else target.removeAttribute(name);
    }
  }

  function box(role, c, text) {
    const made = h("div", { role, "aria-colindex": c + 2 }, text);
    made.style.width = `${c < 0 ? side : width}px`;
    if (c >= 0) made.style.left = `${side + c * width}px`;
    else made.className = "f-side";
    if (role !== "gridcell") made.title = text;
    return made;
  }

  function cell(r, c) {
    const value = sheet.get(r, c);
    const made = box("gridcell", c, isIgnored(r, c) ? "–" : display(value));
    Object.assign(made.dataset, { row: r, column: c });
    if (isIgnored(r, c)) made.setAttribute("aria-disabled", "true");
    else if ((value ?? null) === null) made.className = "f-empty";
    if (r === row && c === column) made.setAttribute("aria-owns", input.id);
    markProblem(made, r, c);
    made.tabIndex = -1;
    return made;
  }

  function inView(offset, length, step, count) {
    const first = clamp(Math.floor(offset / step) - SPARE, 0, count);
    const end = clamp(Math.ceil((offset + length) / step) + SPARE, 0, count);
    return Array.from({ length: end - first }, (_, i) => first + i);
  }

  function draw() {
    if (!sheet) return;
    const columns = inView(element.scrollLeft, element.clientWidth, width, sheet.columns.length);
    const head = h("div", { role: "row", class: "f-head", "aria-rowindex": 1 },
      box("columnheader", -1, sheet.corner), ...columns.map((c) => box("columnheader", c, String(sheet.columns[c]))));
    const lines = inView(element.scrollTop, MOST_HEIGHT, ROW, sheet.rows.length).map((r) => {
      const line = h("div", { role: "row", "aria-rowindex": r + 2 }, box("rowheader", -1, String(sheet.rows[r])), ...columns.map((c) => cell(r, c)));
      line.style.top = `${(r + 1) * ROW}px`;
      return line;
    });
    table.replaceChildren(head, ...lines);
  }

  // A grid that has left the page is told of its new size too, when its data may be gone.
  function redraw() {
    if (element.isConnected) draw();
  }

  function placeCursor() {
    input.hidden = isEmpty();
    if (input.hidden) return;
    [row, column] = [clamp(row, 0, sheet.rows.length - 1), clamp(column, 0, sheet.columns.length - 1)];
    Object.assign(input.style, { top: `${(row + 1) * ROW}px`, left: `${side + column * width}px`, width: `${width}px` });
    input.readOnly = isIgnored(row, column);
    input.value = entered = input.readOnly ? "" : String(sheet.get(row, column) ?? "");
    input.setAttribute("aria-label", `${sheet.name}, ${sheet.describe(row, column)}${input.readOnly ? ", not used" : ""}`);
    markProblem(input, row, column);
    isEditing = false;
    if (document.activeElement === input) input.select();
  }

  function scrollToCursor() {
    element.scrollTop = clamp(element.scrollTop, (row + 2) * ROW - element.clientHeight, row * ROW);
    element.scrollLeft = clamp(element.scrollLeft, side + (column + 1) * width - element.clientWidth, column * width);
  }

  function onfocus() {
    scrollToCursor();
    input.select();
  }

  function moveTo(r, c) {
    [row, column] = [r, c];
    placeCursor();
    scrollToCursor();
    input.focus();
    draw();
  }

  function enter(event) {
    if (event.target === input && event.type === "mousedown") isEditing = true;
    const { row: r, column: c } = event.target.dataset;
    if (r === undefined) return;
    event.preventDefault();
    moveTo(Number(r), Number(c));
  }

  function oninput() {
    sheet.type(row, column, input.value);
    markProblem(input, row, column);
    draw();
  }

  function onpaste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    sheet.paste(row, column, text);
  }

  function destination({ key, shiftKey, ctrlKey, metaKey }) {
    const [rows, columns] = [sheet.rows.length, sheet.columns.length];
    const far = ctrlKey || metaKey;
    if (key === "Enter" && !far) {
      const next = clamp(column * rows + row + (shiftKey ? -1 : 1), 0, rows * columns - 1);
      return [next % rows, Math.floor(next / rows)];
    }
    if (shiftKey) return undefined;
    const down = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[key];
    if (down) return [row + down * (far ? rows : 1), column];
    if (isEditing) return undefined;
    const right = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (right) return [row, column + right * (far ? columns : 1)];
    return { Home: [far ? 0 : row, 0], End: [far ? rows : row, columns] }[key];
  }

  function onkeydown(event) {
    if (event.isComposing || event.altKey) return;
    const to = destination(event);
    if (to) moveTo(...to);
    else if (event.key === "F2") {
      isEditing = true;
      input.setSelectionRange(input.value.length, input.value.length);
    } else if (event.key === "Escape" && input.value !== entered) {
      input.value = entered;
      oninput();
      placeCursor();
    } else return;
    event.preventDefault();
  }

  function show(next) {
    sheet = next;
    const [rows, columns] = [sheet.rows.length, sheet.columns.length];
    const sample = sheet.rows.slice(0, 40).flatMap((_, r) => sheet.columns.slice(0, 10).map((_, c) => display(sheet.get(r, c))));
    const isNarrow = window.innerWidth < 600;
    side = clamp(longest([sheet.corner, ...sheet.rows]) * 7 + 22, 44, isNarrow ? 112 : 180);
    width = sheet.isText ? 230 : clamp(Math.max(longest(sample), Math.min(longest(sheet.columns), isNarrow ? 10 : 18) * 0.9) * CHARACTER + 22, 84, 170);
    width = Math.round(width);
    element.classList.toggle("f-names", !!sheet.isText);
    Object.assign(canvas.style, { width: `${side + columns * width}px`, height: `${(rows + 1) * ROW}px` });
    Object.assign(element.style, { maxHeight: `${MOST_HEIGHT}px`, scrollPadding: `${ROW}px 0 0 ${side}px` });
    Object.assign(table, { ariaLabel: sheet.name, ariaRowCount: rows + 1, ariaColCount: columns + 1 });
    placeCursor();
    draw();
  }

  return { element, show, moveTo, cursor: () => [row, column] };
}
