// The frame round a control: its label, unit, help, notes and errors.

import { h } from "../dom.js";
import { capital } from "../text.js";
import { defaultOf, helpOf, unitOf } from "./schema.js";
import { button, firstInput, newId } from "./widgets.js";

/**
 * @typedef {object} Slot A place in the request.
 * @property {Array<string|number>} path
 * @property {() => *} get
 * @property {(value: *, sources?: number[]) => void} set `undefined` leaves the value out.
 *
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {boolean} [isCompact] Whether it shares a line with others.
 * @property {() => HTMLElement} [input] What takes the focus, if not its first input.
 * @property {() => void} [refresh] Called when the request's labels have changed.
 * @property {(keys: string[]) => ?{field: object, keys: string[]}} [child] The field inside that a path leads to.
 * @property {(keys: string[]) => ?{key: string, focus: () => void}} [cell] The cell that a path names.
 * @property {() => void} [repaint] Called when the errors of its cells have changed.
 */

/** A labelled control for the value in a slot. */
export function createField(form, { name, label, schema, slot, onRemove }) {
  const [id, helpId] = [newId(), newId()];
  const note = h("div", { class: "f-note", role: "status" });
  const messages = h("div", { class: "f-errors" });
  const tools = h("span", { class: "f-tools" });
  const element = h("div", { class: "f-field", "data-path": `/${slot.path.join("/")}` });
  let errors = [];
  let marked = null;

  function tell(text, actions, isWarning) {
    note.classList.toggle("f-warning", isWarning);
    const act = (run) => () => {
      note.replaceChildren();
      field.focus();
      run();
    };
    const buttons = actions.map(([words, run, attrs]) => button(words, act(run), attrs));
    note.replaceChildren(...(text ? [h("span", {}, text), ...buttons] : []));
  }

  const input = () => control.input?.() ?? firstInput(control.element);

  function markInput() {
    marked?.removeAttribute("aria-invalid");
    marked?.setAttribute("aria-describedby", helpId);
    const ids = field.errorAt(undefined);
    marked = ids ? input() : null;
    marked?.setAttribute("aria-invalid", "true");
    marked?.setAttribute("aria-describedby", `${ids} ${helpId}`);
  }

  const field = {
    element, label, schema,
    slot: {
      ...slot,
      set(value, sources) {
        if (field.errorAt(undefined)) field.dropErrors((key) => key === undefined);
        slot.set(value, sources);
      },
    },
    /** Show a note, with buttons given as [words, action]. */
    say: (text = "", actions = []) => tell(text, actions, false),
    warn: (text, actions = []) => tell(text, actions, true),
    focus: () => input()?.focus(),
    refresh: () => control.refresh?.(),
    /** The innermost field on a path, and the rest of the path. What is folded away is opened. */
    find(keys) {
      const inner = keys.length ? control.child?.(keys) : null;
      return inner ? inner.field.find(inner.keys) : { field, keys };
    },
    /** The ids of the messages for a cell, or for the whole field if `key` is undefined. */
    errorAt: (key) => errors.filter((error) => error.key === key).map((error) => error.line.id).join(" ") || undefined,
    dropErrors(isDropped = () => true) {
      for (const error of errors) if (isDropped(error.key)) error.line.remove();
      errors = errors.filter((error) => !isDropped(error.key));
      markInput();
    },
    clearErrors() {
      field.dropErrors();
      control.repaint?.();
    },
    /** Show a message, and give the function that moves the focus to its cause. */
    showError(keys, message) {
      const cell = control.cell?.(keys);
      if (!note.querySelector("button")) field.say();
      const line = h("p", { id: newId(), class: "error" }, message);
      if (cell) line.append(" ", button("Go to the cell", cell.focus));
      errors.push({ key: cell?.key, line });
      messages.append(line);
      control.repaint?.();
      markInput();
      return cell?.focus ?? field.focus;
    },
  };

  const control = form.createControl(field);
  const isInput = control.element.matches("input, select, textarea");
  const title = h(isInput ? "label" : "span", { class: "f-label", id: newId(), ...(isInput ? { for: id } : {}) }, label);
  const described = isInput ? control.element : element;
  if (isInput) control.element.id = id;
  else Object.entries({ role: "group", "aria-labelledby": title.id }).forEach((pair) => element.setAttribute(...pair));
  described.setAttribute("aria-describedby", helpId);
  if (onRemove) tools.append(button("Remove", onRemove, { "aria-label": `Remove ${label.toLowerCase()}` }));

  const [unit, usual] = [unitOf(schema), defaultOf(schema)];
  const help = h("p", { class: "f-help", id: helpId },
    unit && unit !== label.toLowerCase() ? h("span", { class: "f-unit" }, `${capital(unit)}. `) : "",
    helpOf(schema), usual ? ` Default: ${usual}. ` : " ", name ? h("code", {}, name) : "");
  element.classList.toggle("f-compact", !!control.isCompact);
  element.append(h("div", { class: "f-title" }, title, tools), ...(control.isCompact ? [control.element, help] : [help, control.element]), note, messages);
  return field;
}
