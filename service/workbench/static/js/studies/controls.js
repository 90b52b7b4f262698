/**
 * Controls that edit a study's request in place. Each has the JSON Pointer of its value in
 * `data-path`, by which errors find it. `form.changed()` tells of an edit, and `form.rebuild()` of
 * one that alters which controls there are.
 */

import { h } from "../dom.js";
import { readTyped } from "../forms/numbers.js";
import { step } from "../json.js";

/** Sets `owner[key]`, or removes it for undefined. */
export function assign(owner, key, value) {
  if (value === undefined) delete owner[key];
  else owner[key] = value;
}

/** A control under its label. */
export const labelled = (label, path, control, hint) =>
  h("div", { class: "control", "data-path": path },
    h("label", {}, h("span", {}, label), control), hint && h("span", { class: "hint" }, hint));

/** A box for a number, which calls `set` with each edit. Other text goes on, for the service to explain. */
export const numberInput = (form, value, set, attrs) =>
  h("input", {
    type: "text", autocomplete: "off", ...attrs,
    value: typeof value === "object" && value ? JSON.stringify(value) : (value ?? ""),
    oninput: ({ target }) => (set(readTyped(target.value) ?? undefined), form.changed()),
  });

/** The number `owner[key]`, where `owner` is at the pointer `at`. */
export const numberField = (form, owner, at, key, label, { placeholder, hint } = {}) =>
  labelled(label, at + step(key), numberInput(form, owner[key], (value) => assign(owner, key, value), { placeholder }), hint);

/** A choice among `options`, pairs of a value and its words. A value from elsewhere is kept. */
export function choiceField(form, label, path, options, value, set, hint) {
  const all = options.some(([one]) => one === value) ? options : [[value ?? "", value || "Choose…"], ...options];
  const select = h("select", { value: value ?? "", onchange: () => (set(select.value), form.rebuild()) },
    all.map(([one, words]) => h("option", { value: one }, words)));
  return labelled(label, path, select, hint);
}

export const row = (...children) => h("div", { class: "control-row" }, children);

export const section = (title, path, about, ...children) =>
  h("fieldset", { class: "study-part", "data-path": path },
    h("legend", {}, title), about && h("p", { class: "hint" }, about), children);

/** A button that alters the request's shape. */
export const shapeButton = (form, label, act, attrs) =>
  h("button", { class: "quiet", ...attrs, onclick: () => (act(), form.rebuild()) }, label);

function entry(form, noun, place, path, content, remove) {
  const name = `${noun} ${place + 1}`;
  return h("div", { class: "study-item", role: "group", "aria-label": name, "data-path": path }, content,
    remove && h("button", { class: "quiet remove", "aria-label": `Remove ${name}`, onclick: () => form.removing(noun, remove) }, "Remove"));
}

/** The list `items`, at the pointer `at`: `render(item, at)` for each, and `make()` for a new one. */
export function list(form, items, at, { noun, render, make }) {
  return [
    items.map((item, place) =>
      entry(form, noun, place, at + step(place), render(item, at + step(place)), items.length > 1 && (() => items.splice(place, 1)))),
    shapeButton(form, `+ Add ${noun}`, () => items.push(make())),
  ];
}

/**
 * As `list`, for the object `owner[key]`, whose keys are names. With `suggest(item)`, a name that
 * the user has not chosen follows its item.
 */
export function namedList(form, owner, key, { noun, render, make, suggest, least = 1 }) {
  const entries = Object.entries(owner[key] ?? {}).map(([name, item]) => ({ name, item, follows: name === suggest?.(item) }));
  form.onChange(() => {
    const named = new Map();
    for (const one of entries) {
      if (one.follows) one.name = suggest(one.item);
      if (one.follows && one.input) one.input.value = one.name;
      // Two entries of one name would be one entry.
      let name = one.name;
      for (let number = 2; named.has(name); number++) name = `${one.name} ${number}`;
      named.set(name, one.item);
    }
    assign(owner, key, named.size ? Object.fromEntries(named) : undefined);
  });
  const add = () => entries.push({ name: `New ${noun}`, item: make(), follows: Boolean(suggest) });
  return [
    entries.map((one, place) => {
      const at = step(key) + step(one.name);
      const oninput = () => (Object.assign(one, { name: one.input.value, follows: false }), form.changed());
      one.input = h("input", { type: "text", autocomplete: "off", value: one.name, oninput });
      const content = [row(labelled(`Name of the ${noun}`, null, one.input)), render(one.item, at)];
      return entry(form, noun, place, at, content, entries.length > least && (() => entries.splice(place, 1)));
    }),
    shapeButton(form, `+ Add ${noun}`, add),
  ];
}
