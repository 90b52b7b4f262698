// Controls for lists of numbers, of choices and of names.

import { h } from "../dom.js";
import { inWords } from "../text.js";
import { LABEL_LISTS } from "./cube.js";
import { createGrid } from "./grid.js";
import { readList, writeList } from "./numbers.js";
import { Refusal, splitBlock, tryPaste } from "./paste.js";
import { matchLabels } from "./relabel.js";
import { resolve } from "./schema.js";
import { button, counted, redraw, some, textBox, tickBox } from "./widgets.js";

/** Whether a path is that of the regions, ages, sexes or groups. */
export const isLabelList = (path) => path.length === 1 && LABEL_LISTS.includes(path[0]);

/** Set a list. If it labels the grids, say what that did to them and offer to undo it. */
export function setList(form, field, items, sources) {
  if (!isLabelList(field.slot.path)) return field.slot.set(items);
  const old = form.labels[field.slot.path[0]] ?? [];
  const places = sources ?? matchLabels(old, items);
  const undo = form.checkpoint(field);
  field.slot.set(items, places);
  const renamed = items.filter((item, i) => places[i] >= 0 && old[places[i]] !== item);
  const [added, removed] = [items.filter((_, i) => places[i] < 0), old.filter((_, i) => !places.includes(i))];
  const notes = [
    renamed.length && `${some(renamed)} took over the numbers of ${some(renamed.map((item) => old[places[items.indexOf(item)]]))}.`,
    added.length && `Added ${some(added)}: fill in the new cells below.`,
    removed.length && `Removed ${some(removed)} from every grid.`,
  ];
  return field.say(notes.filter(Boolean).join(" "), [undo]);
}

/** A box for a list of numbers. It reports on Enter or on leaving, since half a list would cut the grids. */
export function listBox(items, onList, attrs = {}) {
  let reported = writeList(items);
  function report() {
    if (input.value === reported) return;
    reported = input.value;
    onList(readList(reported));
  }
  const input = textBox(reported, {
    placeholder: "Such as 0, 5, ..., 100",
    ...attrs,
    onchange: report,
    onkeydown: (event) => event.key === "Enter" && report(),
  });
  return input;
}

/** Numbers on one line. */
export function numbersControl(form, field) {
  const isLabels = isLabelList(field.slot.path);
  const element = listBox(field.slot.get() ?? [], (items) => {
    if (items.length || isLabels) setList(form, field, items);
    else field.slot.set(undefined);
    const text = items.find((item) => typeof item === "string");
    if (text) {
      element.setAttribute("aria-invalid", "true");
      field.warn(`“${text}” is not a number.`);
    } else {
      element.removeAttribute("aria-invalid");
      if (!isLabels) field.say();
    }
  }, isLabels ? {} : { placeholder: "Numbers, with commas between" });
  return { element, isCompact: true };
}

function tickList(form, field, choicesOf, textOf) {
  const element = h("div", { class: "f-ticks" });
  function refresh() {
    const chosen = () => field.slot.get() ?? field.schema.default ?? [];
    const choices = [...new Set([...choicesOf(), ...chosen()])];
    const tick = (choice) => (isTicked) => {
      const items = choices.filter((other) => (other === choice ? isTicked : chosen().includes(other)));
      if (!items.length && field.schema.default === null) field.slot.set(undefined);
      else setList(form, field, items, items.map((item) => chosen().indexOf(item)));
    };
    redraw(element, ...choices.map((choice) => tickBox(textOf(choice), chosen().includes(choice), tick(choice), { "data-key": choice })));
  }
  refresh();
  return { element, refresh };
}

/** Any of a few words. */
export function choicesControl(form, field) {
  return tickList(form, field, () => resolve(form.openapi, field.schema.items).enum, inWords);
}

/** The regions or groups themselves, or else a choice among the regions. */
export function namesControl(form, field) {
  if (!isLabelList(field.slot.path) && form.labels.regions) return tickList(form, field, () => form.labels.regions ?? [], String);
  const { slot } = field;
  const noun = field.label.toLowerCase().replace(/s$/, "");
  const names = () => slot.get() ?? [];
  const repeats = (items) => items.filter((item, i) => items.indexOf(item) < i);
  const grid = createGrid();

  function change(items, sources, row) {
    field.dropErrors();
    setList(form, field, items, sources);
    repaint();
    if (items.length) grid.moveTo(row, 0);
  }

  function add() {
    let number = names().length + 1;
    while (names().includes(`${inWords(noun)} ${number}`)) number++;
    change([...names(), `${inWords(noun)} ${number}`], [...names().keys(), -1], names().length);
  }

  function remove() {
    const [row] = grid.cursor();
    if (names().length < 2) field.warn(`The last ${noun} cannot be removed, but it can be renamed.`);
    else change(names().toSpliced(row, 1), [...names().keys()].toSpliced(row, 1), row);
  }

  function type(row, _, text) {
    const items = names().length ? names().with(row, text) : [text];
    field.dropErrors((key) => key === String(row));
    slot.set(items, items.map((_, i) => (i < names().length ? i : -1)));
    if (repeats(items).length) field.warn(`${some(repeats(items))} is there twice. Each ${noun} needs its own name.`);
    else field.say();
  }

  function paste(row, text) {
    const block = splitBlock(text);
    if (block.length > 1 && block[0].length > 1) throw new Refusal(`Copy one column of names, not ${counted(block[0].length, "column")}.`);
    const pasted = block.flat();
    if (pasted.includes("")) throw new Refusal(`Name ${pasted.indexOf("") + 1} is blank.`);
    const items = [...names().slice(0, row), ...pasted, ...names().slice(row + pasted.length).filter((name) => !pasted.includes(name))];
    if (repeats(items).length) throw new Refusal(`${some(repeats(items))} would be there twice.`);
    change(items, matchLabels(names(), items), row);
  }

  function repaint() {
    grid.show({
      name: field.label, corner: "", columns: ["Name"], isText: true, type,
      rows: Array.from({ length: names().length || 1 }, (_, i) => i + 1),
      get: (row) => names()[row],
      describe: (row) => `name ${row + 1}`,
      errorAt: (row) => field.errorAt(String(row)),
      paste: (row, _, text) => tryPaste(field, () => paste(row, text)),
    });
  }

  repaint();
  const actions = h("div", { class: "f-bar" }, button(`Add a ${noun}`, add), button(`Remove the selected ${noun}`, remove),
    h("span", { class: "f-help" }, "Or paste a column of names."));
  const cell = ([row]) => (row in names() ? { key: row, focus: () => grid.moveTo(Number(row), 0) } : null);
  return { element: h("div", { class: "f-stack" }, grid.element, actions), repaint, cell };
}
