// Controls for one value: a number, a text, a choice, yes or no, and JSON for whatever else.

import { h } from "../dom.js";
import { inWords } from "../text.js";
import { readTyped, whyNoNumber } from "./numbers.js";
import { defaultOf } from "./schema.js";
import { dropDown, textBox } from "./widgets.js";

/** A box for a number. Other text is marked, explained, and passed on as it is. */
export function numberBox(field, value, onType, attrs = {}) {
  const mark = (typed) => (typeof typed === "string" ? input.setAttribute("aria-invalid", "true") : input.removeAttribute("aria-invalid"));
  const input = textBox(value, {
    ...attrs,
    // The browser would run the cells together, and "100 200" is a number.
    onpaste(event) {
      if (!/[\t\r\n]/.test(event.clipboardData.getData("text/plain").trim())) return;
      event.preventDefault();
      field.warn(`Nothing was pasted. This box takes one number${field.schema["x-dims"] ? ": first tick what it varies by" : ""}.`);
    },
    oninput() {
      const typed = readTyped(input.value);
      onType(typed);
      mark(typed);
      if (typeof typed === "string") field.warn(whyNoNumber(typed));
      else field.say();
    },
  });
  mark(value);
  return input;
}

/** A number. Left blank, it is left out. */
export function numberControl(form, field) {
  const { slot, schema } = field;
  return { element: numberBox(field, slot.get(), (typed) => slot.set(typed ?? undefined), { placeholder: defaultOf(schema) }), isCompact: true };
}

/** Free text, which in a request with regions names one of them. */
export function textControl(form, { slot }) {
  if (!form.labels.regions) {
    const element = textBox(slot.get(), { oninput: () => slot.set(element.value) });
    return { element, isCompact: true };
  }
  let names;
  const element = dropDown([], -1, (at) => slot.set(names[at]));
  function refresh() {
    names = [...new Set([...(form.labels.regions ?? []), slot.get() ?? []].flat())];
    element.replaceChildren(...names.map((name) => h("option", {}, String(name))));
    element.selectedIndex = names.indexOf(slot.get());
  }
  refresh();
  return { element, refresh, isCompact: true };
}

/** One of a few words. */
export function choiceControl(form, { slot, schema }) {
  const value = slot.get() ?? schema.default;
  const choices = [...new Set([...schema.enum, value ?? []].flat())];
  return { element: dropDown(choices.map(inWords), choices.indexOf(value), (at) => slot.set(choices[at])), isCompact: true };
}

/** Yes or no. */
export function booleanControl(form, { slot, schema }) {
  const element = h("input", { type: "checkbox", onchange: () => slot.set(element.checked) });
  element.checked = slot.get() ?? schema.default ?? false;
  return { element, isCompact: true };
}

/** A value that no other control can show, as JSON. Text that is not JSON is passed on as text. */
export function jsonControl(form, field) {
  const element = h("textarea", { rows: 3, spellcheck: "false", class: "f-json", "aria-label": `${field.label} as JSON`, oninput });
  const refresh = () => (element.value = JSON.stringify(field.slot.get()) ?? "");
  function oninput() {
    let value = element.value;
    try {
      value = JSON.parse(value);
      field.say();
    } catch {
      field.warn("This is not valid JSON.");
    }
    field.slot.set(value);
  }
  refresh();
  return { element, refresh };
}
