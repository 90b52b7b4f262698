// A form for the request of any action, made from the OpenAPI document.

import { h } from "../dom.js";
import { isObject, keysOf } from "../json.js";
import { requestSchema } from "../openapi.js";
import { arrayControl } from "./array.js";
import { keyedControl, listControl, unionControl } from "./collections.js";
import { LABEL_LISTS } from "./cube.js";
import { createField } from "./field.js";
import { choicesControl, namesControl, numbersControl } from "./lists.js";
import { objectControl } from "./objects.js";
import { matchLabels, relabel } from "./relabel.js";
import { booleanControl, choiceControl, jsonControl, numberControl, textControl } from "./scalars.js";
import { scheduleControl } from "./schedule.js";
import { canShow, kindOf, resolve } from "./schema.js";

const CONTROLS = {
  array: arrayControl, boolean: booleanControl, choice: choiceControl, choices: choicesControl, json: jsonControl,
  keyed: keyedControl, list: listControl, names: namesControl, number: numberControl, numbers: numbersControl,
  object: objectControl, schedule: scheduleControl, text: textControl, union: unionControl,
};

/**
 * Fill `container` with a form for `value`, a request of a plain action such as "renewal/projection".
 * `onChange()` is called after every edit.
 * @returns {{getValue: () => object, setValue: (request: object) => void, showErrors: (errors: object[]) => object[], clearErrors: () => void}}
 *   `showErrors` takes `{path, message}` and gives back those that belong to no field.
 */
export function createEditor(container, { openapi, action, value, api, onChange }) {
  const schema = { ...resolve(openapi, requestSchema(openapi, action)), description: "" };
  const element = h("div", { class: "f-editor" });
  let root, rootControl;
  let faulty = new Set();

  const listOf = (name, given) => (Array.isArray(given) ? [...given] : (schema.properties[name]?.default ?? undefined));

  // What the controls share. `labels` are those that the grids use: the request's, but while a
  // name is repeated they keep the last that could be told apart.
  const form = {
    openapi, action, api, request: {}, labels: {},

    createControl(field) {
      const kind = kindOf(openapi, field.schema);
      const control = CONTROLS[canShow(kind, field.slot.get()) ? kind : "json"](form, field);
      if (!field.slot.path.length) rootControl = control;
      return control;
    },

    /** Bring the grids in step with a new list of labels. `sources` has the old place of each. */
    relabel(list, given, sources) {
      const before = form.labels;
      const old = before[list] ?? [];
      let labels = listOf(list, given);
      const places = sources ?? matchLabels(old, labels ?? []);
      if (labels && new Set(labels).size < labels.length && list !== "ages") {
        labels = labels.map((label, i) => old[places[i]] ?? label);
      }
      form.labels = { ...before, [list]: labels };
      relabel(openapi, schema, form.request, { list, before, after: form.labels, sources: places });
      if (given) form.request[list] = given;
      else delete form.request[list];
      root.refresh();
    },

    /** Take a table's labels as the request's, matching by name alone. */
    adopt(list, labels) {
      form.relabel(list, [...labels], labels.map((label) => (form.labels[list] ?? []).indexOf(label)));
      rootControl.reopen(list);
      changed();
    },

    /** A button for a note, which puts the request back as it is now. It goes at the next edit. */
    checkpoint(field) {
      const saved = structuredClone(form.request);
      const undo = () => {
        setValue(saved);
        root.find(field.slot.path.map(String)).field.focus();
        changed();
      };
      return ["Undo", undo, { "data-undo": "" }];
    },
  };

  function changed() {
    for (const undo of element.querySelectorAll("[data-undo]")) undo.parentNode.replaceChildren();
    onChange?.();
  }

  function setValue(request) {
    form.request = isObject(request) ? structuredClone(request) : {};
    form.labels = Object.fromEntries(LABEL_LISTS.filter((name) => name in schema.properties).map((name) => [name, listOf(name, form.request[name])]));
    faulty = new Set();
    root = createField(form, { label: "Inputs", schema, slot: { path: [], get: () => form.request, set: changed } });
    element.replaceChildren(root.element);
  }

  function clearErrors() {
    for (const field of faulty) field.clearErrors();
    faulty.clear();
  }

  function showErrors(errors) {
    clearErrors();
    const moves = [];
    const unplaced = errors.filter(({ path, message }) => {
      const { field, keys } = root.find(keysOf(path ?? ""));
      if (field === root) return true;
      faulty.add(field);
      moves.push(field.showError(keys, message));
      return false;
    });
    moves[0]?.();
    if (moves.length) document.activeElement.scrollIntoView({ block: "center", inline: "nearest" });
    return unplaced;
  }

  container.replaceChildren(element);
  setValue(value);
  return { getValue: () => structuredClone(form.request), setValue, showErrors, clearErrors };
}
