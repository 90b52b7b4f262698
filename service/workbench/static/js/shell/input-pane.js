/** Three views of one draft: its study, its inputs and its JSON. */

import { api } from "../api.js";
import { fill, h } from "../dom.js";
import { createEditor } from "../forms/editor.js";
import { createBuilder } from "../studies/builder.js";
import { requestOf, setRequest } from "./drafts.js";
import { isWithin, pretty } from "../json.js";
import { notify } from "./notices.js";
import { createTabs } from "./tabs.js";

/** `onEdit` is called after each change to the draft; `onAction` when a study is to study another. */
export function createInputPane({ catalogue, draft, signal, onEdit, onAction }) {
  const builder = createBuilder({ catalogue, draft, signal, onEdit, onAction });
  const form = h("div");
  const text = h("textarea", {
    class: "code", wrap: "off", spellcheck: "false", autocapitalize: "off",
    "aria-label": "The request as JSON", "aria-describedby": "json-fault", oninput: () => takeJson(text.value),
  });
  const fault = h("p", { class: "error", id: "json-fault", role: "status" });
  const blocked = h("div", { class: "banner" },
    h("div", {}, h("p", {}, "The forms wait until the JSON is valid."), fault),
    h("button", { onclick: dropBrokenJson }, "Go back to the last valid JSON"));
  const tabs = createTabs({ study: ["Study", builder.element], inputs: ["Inputs", form], json: ["JSON", text] }, show);
  let editor = null;
  let tab = null;

  function buildForm() {
    const container = h("div");
    fill(form, container);
    const onChange = () => {
      if (!container.isConnected || !editor) return;
      draft.base = editor.getValue();
      onEdit();
    };
    const action = `${draft.family}/${draft.action}`;
    editor = createEditor(container, { openapi: catalogue.openapi, action, value: structuredClone(draft.base), api, onChange });
  }

  function show(name) {
    tabs.select((tab = name), draft.study ? [] : ["study"]);
    if (name === "study") builder.render();
    if (name === "inputs" && !editor) buildForm();
    if (name === "json") text.value = draft.brokenJson ?? pretty(requestOf(draft));
  }

  function takeJson(typed) {
    readJson(typed);
    onEdit();
  }

  function readJson(typed) {
    try {
      setRequest(catalogue, draft, JSON.parse(typed));
      editor = null;
      builder.showErrors([]);
      markJson(null, "");
    } catch (error) {
      markJson(typed, error.message.replace(/ in JSON at position \d+/, ""));
    }
  }

  function markJson(broken, reason) {
    draft.brokenJson = broken;
    fault.textContent = reason;
    text.setAttribute("aria-invalid", broken !== null);
    blocked.hidden = broken === null;
    form.inert = builder.element.inert = broken !== null;
  }

  function dropBrokenJson() {
    const typed = draft.brokenJson;
    markJson(null, "");
    onEdit();
    show(tab);
    const close = notify("The invalid JSON is put aside.", { undo: () => (takeJson(typed), show("json")) });
    signal.addEventListener("abort", close);
  }

  /** Opens the tab of `error`, and moves to its field or, if it has none, to the JSON. */
  function goTo(error) {
    const name = draft.study && !isWithin(error.path, "/base") ? "study" : "inputs";
    show(name);
    const panel = name === "study" ? builder.element : form;
    const note = [...panel.querySelectorAll(".error")].find((one) => one.textContent.includes(error.message));
    if (!note) return focusJson();
    let control = null;
    for (let around = note; around !== panel; around = around.parentElement) {
      if (around.tagName === "DETAILS") around.open = true;
      control ??= around.querySelector('[aria-invalid="true"]') ?? around.querySelector("input:not([type=file]), select, textarea");
    }
    note.scrollIntoView({ block: "center" });
    const toCell = note.querySelector("button");
    if (toCell) toCell.click();
    else control?.focus();
  }

  function focusJson() {
    show("json");
    text.focus();
  }

  /** Puts each error at its field. An empty list clears them. */
  function showErrors(errors) {
    const prefix = draft.study ? "/base" : "";
    const ofBase = errors.filter(({ path }) => isWithin(path, prefix));
    builder.showErrors(errors.filter((error) => !ofBase.includes(error)));
    editor?.clearErrors();
    if (!ofBase.length) return;
    if (!editor) buildForm();
    editor.showErrors(ofBase.map((error) => ({ ...error, path: error.path.slice(prefix.length) })));
  }

  if (draft.brokenJson === null) markJson(null, "");
  else readJson(draft.brokenJson);

  return {
    element: h("section", { class: "card input-pane", "aria-label": "Request" },
      tabs.list, h("div", { class: "panels" }, tabs.panels), blocked),
    showErrors,
    goTo,
    focusJson,

    /** Shows the draft afresh: at first, and when its action or study has changed. */
    refresh() {
      editor = null;
      builder.showErrors([]);
      if (tab === "json" || draft.brokenJson !== null) show("json");
      else show(draft.study ? "study" : "inputs");
    },
  };
}
