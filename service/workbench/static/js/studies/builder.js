/** The form of a draft's study, drawn afresh from the draft whenever its shape changes. */

import { api } from "../api.js";
import { fill, h } from "../dom.js";
import { STUDIES } from "../shell/catalogue.js";
import { studyKey } from "../shell/drafts.js";
import { isWithin } from "../json.js";
import { notify } from "../shell/notices.js";
import { inWords } from "../text.js";
import { choiceField, row } from "./controls.js";
import { LAYOUTS } from "./layouts.js";
import { isSpanned, measuresOf, parametersOf, studiedActions } from "./quantities.js";

const CONTROLS = "input, select, button, summary";

/** `onEdit` is called after each change to the draft; `onAction` to study another action. */
export function createBuilder({ catalogue, draft, signal, onEdit, onAction }) {
  const element = h("div", { class: "study", oninput: ({ target }) => withdrawErrors(target) });
  /** By output, the labels that only a run can tell, and the inputs for which they were sought. */
  const learnt = new Map();
  let errors = [];
  let closeUndo = () => {};
  signal.addEventListener("abort", () => closeUndo());

  function dimsOfOutput({ path, dims }) {
    const unknown = Object.keys(dims).filter((dim) => !dims[dim] && !isSpanned(dim));
    if (!unknown.length) return dims;
    const [name, { family, action, base }] = [path.slice(1), draft];
    const inputs = action + JSON.stringify(base);
    if (learnt.get(name)?.inputs !== inputs) {
      const entry = { inputs };
      learnt.set(name, entry);
      api.post(`v1/${family}/${action}`, { ...base, outputs: [name] }, { signal }).then(
        (response) => ((entry.coords = response[name]?.coords), render()),
        () => {}, // Running the study will say what is wrong with the inputs.
      );
    }
    return { ...dims, ...Object.fromEntries(unknown.map((dim) => [dim, learnt.get(name).coords?.[dim]])) };
  }

  function makeForm() {
    const { study } = draft;
    const listeners = [];
    const form = {
      study,
      base: draft.base,
      fields: catalogue.requestSchema(draft.family, study).properties,
      inputs: parametersOf(catalogue, draft),
      outputs: measuresOf(catalogue, draft),
      dimsOfOutput,
      onChange: (listener) => listeners.push(listener),
      changed() {
        // An undo after later edits would take those away.
        closeUndo();
        for (const listener of listeners) listener();
        onEdit();
      },
      rebuild() {
        errors = [];
        form.changed();
        render();
      },
      removing(noun, remove) {
        const key = studyKey(draft);
        const before = structuredClone(draft.studies[key]);
        remove();
        form.rebuild();
        closeUndo = notify(`The ${noun} is removed.`, { undo: () => ((draft.studies[key] = before), onEdit(), render()) });
      },
    };
    return form;
  }

  function render() {
    if (!draft.study) return;
    const focused = [...element.querySelectorAll(CONTROLS)].indexOf(document.activeElement);
    const caret = document.activeElement?.selectionStart;
    const actions = studiedActions(catalogue, draft.family).map((name) => [name, inWords(name)]);
    try {
      const form = makeForm();
      fill(element,
        h("header", {},
          h("h2", {}, STUDIES[draft.study]),
          row(choiceField({ rebuild() {} }, "A study of the", "/action", actions, draft.action, onAction))),
        LAYOUTS[draft.study](form, draft.studies[studyKey(draft)]));
    } catch (error) {
      // The JSON tab lets a request have any shape at all.
      if (!(error instanceof TypeError)) throw error;
      fill(element, h("p", { class: "error" }, "The form cannot show this study as its JSON stands. Run it to see what is wrong."));
    }
    errors.forEach(place);
    const control = element.querySelectorAll(CONTROLS)[focused];
    control?.focus();
    if (control?.type === "text" && caret != null) control.setSelectionRange(caret, caret);
  }

  function place({ path, message }, number) {
    const [home] = [...element.querySelectorAll("[data-path]")]
      .filter((one) => isWithin(path, one.dataset.path))
      .sort((a, b) => b.dataset.path.length - a.dataset.path.length);
    if (!home) return;
    const note = h("p", { class: "error", id: `study-error-${number}` }, message);
    home.append(note);
    home.closest("details")?.setAttribute("open", "");
    if (!home.matches(".control, .dimension")) return;
    for (const control of home.querySelectorAll("input[type=text], select")) {
      control.setAttribute("aria-invalid", true);
      control.setAttribute("aria-describedby", note.id);
    }
  }

  /** An error is of what a control held, so it goes when that is edited. */
  function withdrawErrors(control) {
    const home = control.closest(".control[data-path], .dimension");
    if (!home) return;
    errors = errors.filter(({ path }) => !isWithin(path, home.dataset.path));
    for (const note of home.querySelectorAll(".error")) note.remove();
    for (const marked of home.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
  }

  return {
    element,
    render,

    /** Puts each error at its control. An empty list clears them. */
    showErrors(found) {
      closeUndo();
      const wasClear = !errors.length;
      errors = found;
      if (found.length || !wasClear) render();
    },
  };
}
