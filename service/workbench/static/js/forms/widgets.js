// Small pieces that the controls share.

import { h } from "../dom.js";

let made = 0;

/** An id that no other element has. */
export const newId = () => `form-${++made}`;

/** A small button. `attrs["data-key"]` lets it keep the focus through `redraw`. */
export const button = (text, onclick, attrs = {}) => h("button", { type: "button", class: "f-button", onclick, ...attrs }, text);

/** A text box that holds `value`. */
export function textBox(value, attrs = {}) {
  const input = h("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attrs });
  input.value = value ?? "";
  return input;
}

/** A drop-down list of texts, which reports the place of the one chosen. */
export function dropDown(texts, chosen, onChoose, attrs = {}) {
  const select = h("select", { onchange: () => onChoose(select.selectedIndex), ...attrs }, ...texts.map((text) => h("option", {}, String(text))));
  select.selectedIndex = chosen;
  return select;
}

/** A tick box inside its label. */
export function tickBox(text, isTicked, onTick, attrs = {}) {
  const input = h("input", { type: "checkbox", onchange: () => onTick(input.checked), ...attrs });
  input.checked = isTicked;
  return h("label", { class: "f-tick" }, input, text);
}

/** A control with its label before it. */
export function labelled(text, control) {
  control.id ||= newId();
  return h("span", { class: "f-pair" }, h("label", { for: control.id }, text), control);
}

/** Replace an element's children, and give the focus back to the one with the same `data-key`. */
export function redraw(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(...children.filter(Boolean));
  if (key) [...element.querySelectorAll("[data-key]")].find((found) => found.dataset.key === key)?.focus();
}

/** The first control inside an element, or the element if it is one. */
export function firstInput(element) {
  const inputs = "input:not([type=file]), select, textarea";
  return element.matches(inputs) ? element : (element.querySelector(inputs) ?? element.querySelector("button"));
}

/** Up to three labels in quotes, and how many more there are. */
export function some(labels) {
  const shown = labels.slice(0, 3).map((label) => `“${label}”`).join(", ");
  return labels.length > 3 ? `${shown} and ${labels.length - 3} more` : shown;
}

/** A count with its noun. */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
