/** Choosing a parameter or a measure, and narrowing it to some labels and years. */

import { h } from "../dom.js";
import { isObject, step } from "../json.js";
import { inWords } from "../text.js";
import { assign, choiceField, numberInput, row, shapeButton } from "./controls.js";
import { defaultMeasure, takesSeries } from "./defaults.js";
import { describeSelect, isSpanned } from "./quantities.js";

const MOST_SHOWN = 12;
const unfolded = new WeakSet();

const optionsOf = (quantities) => quantities.map(({ path, label }) => [path, label]);

/** The controls of a parameter. `beside` shares the row of its field. */
export function parameterPicker(form, item, at, ...beside) {
  const quantity = form.inputs.find(({ path }) => path === item.path);
  const choose = (path) => {
    const dims = form.inputs.find((one) => one.path === path)?.dims ?? {};
    item.path = path;
    for (const dim of Object.keys(item.select ?? {})) if (!(dim in dims)) setChoice(item, dim, undefined);
    if (!dims.year) delete item.autocorrelation;
  };
  const input = choiceField(form, "Input", `${at}/path`, optionsOf(form.inputs), item.path, choose, quantity?.unit);
  input.classList.add("broad");
  return [row(input, beside), narrowing(form, item, at, quantity?.dims ?? {}, false)];
}

/** The controls of a measure, and of what it is divided by. */
export function measurePicker(form, item, at, label = "Output") {
  const quantity = form.outputs.find(({ path }) => path === item.path);
  const fresh = (path) => defaultMeasure(form.outputs.find((one) => one.path === path), form.base, form.study);
  const choose = (path) => {
    delete item.select;
    delete item.keep;
    Object.assign(item, fresh(path));
    // A sum of all cells may mean nothing, as with indicators, so the choice of cells is shown.
    unfolded.add(item);
  };
  return [
    row(choiceField(form, label, `${at}/path`, optionsOf(form.outputs), item.path, choose, quantity?.unit)),
    narrowing(form, item, at, quantity ? form.dimsOfOutput(quantity) : {}, true),
    item.per
      ? h("div", { class: "divisor", "data-path": `${at}/per` },
        measurePicker(form, item.per, `${at}/per`, "Divided by"), shapeButton(form, "Do not divide", () => delete item.per))
      : !at.endsWith("/per") && shapeButton(form, "Divide by…", () => (item.per = fresh(item.path))),
  ];
}

function setChoice(item, dim, choice) {
  assign((item.select ??= {}), dim, choice);
  if (!Object.keys(item.select).length) delete item.select;
}

function narrowing(form, item, at, known, isMeasure) {
  const dims = [...new Set([...Object.keys(known), ...Object.keys(item.select ?? {}), ...(item.keep ?? [])])];
  if (!dims.length) return null;
  const summary = h("summary");
  const summarise = () => {
    const cells = describeSelect(item.select) || "all cells";
    const kept = item.keep?.length ? `, by ${item.keep.join(" and ")}` : "";
    summary.textContent = isMeasure ? `Sum of ${cells}${kept}` : `Applies to ${cells}`;
  };
  summarise();
  form.onChange(summarise);
  const canKeep = isMeasure && (takesSeries(form.study) || item.keep?.length > 0);
  const ontoggle = ({ target }) => (target.open ? unfolded.add(item) : unfolded.delete(item));
  return h("details", { class: "narrowing", "data-path": `${at}/select`, open: unfolded.has(item), ontoggle }, summary,
    dims.map((dim) => h("div", { class: "dimension", role: "group", "aria-label": inWords(dim), "data-path": `${at}/select${step(dim)}` },
      h("span", {}, inWords(dim)),
      (isSpanned(dim) ? span : labelBoxes)(form, item, dim, known[dim]),
      canKeep && keepBox(form, item, dim))),
    h("p", { class: "hint" }, "Where nothing is chosen, all count.", dims.includes("age") && " An age stands for the group that starts at it."));
}

function span(form, item, dim, labels) {
  const choice = item.select?.[dim];
  if (Array.isArray(choice)) {
    return h("div", {}, choice.join(", "), shapeButton(form, "Use a span instead", () => setChoice(item, dim, undefined)));
  }
  const ends = isObject(choice) ? { ...choice } : { from: choice, to: choice };
  const end = (key, placeholder) => h("label", {}, `${key} `, numberInput(form, ends[key], (value) => {
    assign(ends, key, value);
    setChoice(item, dim, ends.from === ends.to ? ends.from : { ...ends });
  }, { placeholder }));
  return h("div", { class: "span" }, end("from", labels?.[0]), end("to", labels?.at(-1)));
}

function labelBoxes(form, item, dim, labels = []) {
  const chosen = new Set([item.select?.[dim] ?? []].flat());
  const toggle = (label, isOn) => {
    chosen[isOn ? "add" : "delete"](label);
    setChoice(item, dim, chosen.size > 1 ? [...chosen] : [...chosen][0]);
    form.changed();
  };
  const boxes = [...new Set([...labels, ...chosen])].map((label) => h("label", {},
    h("input", { type: "checkbox", checked: chosen.has(label), onchange: ({ target }) => toggle(label, target.checked) }), label));
  // Hundreds of boxes would be hundreds of presses of Tab.
  const find = (text) => {
    let room = MOST_SHOWN;
    for (const box of boxes) {
      box.hidden = !box.firstChild.checked && !(box.textContent.toLowerCase().includes(text.toLowerCase()) && room-- > 0);
    }
  };
  find("");
  return h("div", {},
    boxes.length > MOST_SHOWN && h("input", {
      type: "search", placeholder: `Find among ${boxes.length}…`, "aria-label": `Find ${dim}`, oninput: ({ target }) => find(target.value),
    }),
    h("div", { class: "label-boxes" }, boxes.length ? boxes : h("span", { class: "hint" }, "Known once the inputs run.")));
}

function keepBox(form, item, dim) {
  const onchange = ({ target }) => {
    const kept = [...(item.keep ?? []).filter((one) => one !== dim), ...(target.checked ? [dim] : [])];
    assign(item, "keep", kept.length ? kept : undefined);
    form.changed();
  };
  return h("label", { class: "keep" }, h("input", { type: "checkbox", checked: Boolean(item.keep?.includes(dim)), onchange }), "Show each");
}
