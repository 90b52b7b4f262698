// Fill an array or a schedule from a file, which the service reads.

import { h } from "../dom.js";
import { inWords } from "../text.js";
import { LABEL_LISTS } from "./cube.js";
import { helpOf } from "./schema.js";
import { button, dropDown, newId, textBox } from "./widgets.js";

const LABELS = { dims: "Dimensions", value: "Column of values", decimal: "Decimal mark", range: "Range of cells", select: "Keep only", drop: "Leave out", scale: "Multiply by", fill: "Fill missing cells with" };
// These may be repeated, and a label may hold a comma.
const ONE_A_LINE = ["select", "drop"];

function optionControls(openapi) {
  return openapi.paths["/v1/tables/read"].post.parameters.filter((option) => option.in === "query").map(({ name, schema, description }) => {
    const attrs = { id: newId(), "aria-describedby": newId() };
    const isRepeated = ONE_A_LINE.includes(name);
    let input = isRepeated ? h("textarea", { rows: 2, ...attrs }) : textBox("", attrs);
    if (schema.enum) input = dropDown(["", ...schema.enum], 0, () => {}, attrs);
    const element = h("div", { class: "f-field f-compact" }, h("label", { class: "f-label", for: attrs.id }, LABELS[name] ?? inWords(name)), input,
      h("p", { class: "f-help", id: attrs["aria-describedby"] }, helpOf({ description }), isRepeated ? " One a line. " : " ", h("code", {}, name)));
    return { element, pairs: () => input.value.split("\n").filter((text) => text.trim()).map((text) => [name, text.trim()]) };
  });
}

/**
 * The parts of a control that take a file: a `chooser`, and a `panel` for notes and options. The field takes drops.
 * `onRead(value, labels)` gets the field's value and, if it had to be read again for them, the file's own labels.
 */
export function fileReader(form, field, { extras, onRead }) {
  // The service reads the file into an empty request, where a list has only a first place.
  const keys = field.slot.path.map((key) => (typeof key === "number" ? 0 : key));
  const panel = h("div", { class: "f-file", hidden: "" });
  const report = h("div", { role: "status" });
  let file, options, fold;
  let attempts = 0;

  function post(labels, pairs) {
    const body = new FormData();
    body.append("request", new Blob([JSON.stringify(labels)], { type: "application/json" }), "request.json");
    body.append(keys.join("/"), file);
    for (const [name, text] of pairs) body.append(`${keys.join("/")}.${name}`, text);
    return form.api.post("v1/requests/read", body, { query: { action: form.action } });
  }

  async function ask(pairs) {
    const labels = Object.fromEntries(Object.entries(form.labels).filter(([, list]) => list?.length));
    const isLabelled = Object.keys(labels).length > 0;
    let answer;
    try {
      answer = await post(labels, pairs);
    } catch (problem) {
      if (problem.status !== 422 || !isLabelled) throw problem;
      // A table of other regions may make sense only without the request's.
      answer = await post({}, pairs).catch((second) => {
        problem.errors = [...problem.errors, ...(second.errors ?? [])];
        throw problem;
      });
      return { answer, own: answer.request };
    }
    const isFilled = isLabelled && pairs.some(([name]) => name === "fill");
    return { answer, own: isFilled ? (await post({}, pairs).catch(() => ({}))).request : undefined };
  }

  async function read() {
    const attempt = ++attempts;
    report.replaceChildren(h("p", {}, `Reading ${file.name}…`));
    let result;
    try {
      result = await ask([...options.flatMap((option) => option.pairs()), ...Object.entries(extras())]);
    } catch (problem) {
      if (attempt !== attempts) return;
      const messages = new Set(problem.errors?.length ? problem.errors.map((error) => error.message) : [problem.message]);
      report.replaceChildren(h("p", {}, `${file.name} was not read.`), ...[...messages].map((message) => h("p", { class: "error" }, message)));
      fold.open = problem.status === 422;
      return;
    }
    if (attempt !== attempts || !panel.isConnected) return;
    const { answer, own = {} } = result;
    const undo = form.checkpoint(field);
    field.dropErrors();
    onRead(keys.reduce((node, key) => node[key], answer.request), Object.fromEntries(LABEL_LISTS.map((list) => [list, own[list]])));
    const notes = answer.warnings.map(({ message }) => h("li", {}, message.replace(`/${keys.join("/")}: `, "")));
    report.replaceChildren(h("p", {}, `Read ${file.name}.`), notes.length ? h("ul", {}, ...notes) : "");
    if (fold.contains(document.activeElement)) fold.firstChild.focus();
    fold.open = false;
    field.say("The file’s numbers replaced those that were here.", [undo]);
  }

  function take(chosen) {
    if (!chosen) return;
    file = chosen;
    options = optionControls(form.openapi);
    fold = h("details", { class: "f-more" }, h("summary", {}, "Options for reading"),
      h("div", { class: "f-fields" }, ...options.map((option) => option.element)), button("Read again", read));
    const close = button("Close", () => {
      panel.hidden = true;
      field.focus();
    }, { "aria-label": "Close the notes on the file" });
    panel.replaceChildren(close, report, fold);
    panel.hidden = false;
    read();
  }

  const picker = h("input", {
    type: "file", hidden: "",
    onchange() {
      take(picker.files[0]);
      picker.value = "";
    },
  });

  for (const type of ["dragover", "dragleave", "drop"]) {
    field.element.addEventListener(type, (event) => {
      // A union's field outlives the schedule that it held.
      if (!panel.isConnected || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      field.element.classList.toggle("f-dropping", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files[0]);
    });
  }

  const attrs = { "aria-label": `Read a file into ${field.label.toLowerCase()}`, title: "CSV, Excel, ods or JSON-stat. You can also drop it here." };
  return { chooser: h("span", { class: "f-chooser" }, button("Read a file", () => picker.click(), attrs), picker), panel };
}
