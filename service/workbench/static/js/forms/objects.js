// Controls for objects: named fields, of which the unused are folded away.

import { h } from "../dom.js";
import { inWords } from "../text.js";
import { LABEL_LISTS } from "./cube.js";
import { createField } from "./field.js";
import { isLabelList } from "./lists.js";
import { defaultOf, helpOf, kindOf, resolve, seed } from "./schema.js";
import { button } from "./widgets.js";

const FIRST = [...LABEL_LISTS, "start_year", "years"];
const LAST = ["report_years", "outputs"];
const COMPACT = ["number", "choice", "boolean", "text", "numbers"];

function propertySlot(form, parent, name) {
  const path = [...parent.path, name];
  return {
    path,
    get: () => (Object.hasOwn(parent.get() ?? {}, name) ? parent.get()[name] : undefined),
    set(value, sources) {
      if (isLabelList(path)) form.relabel(name, value, sources);
      const object = parent.get() ?? {};
      if (value === undefined) delete object[name];
      else object[name] = value;
      parent.set(object);
    },
  };
}

/** The fields that an object has or needs, and a fold with the others. */
export function objectControl(form, owner) {
  const { schema, slot } = owner;
  const required = schema.required ?? [];
  const known = Object.entries(schema.properties).map(([name, own]) => [name, resolve(form.openapi, own)]);
  const schemas = new Map(known.filter(([, own]) => !("const" in own)));
  for (const name of Object.keys(slot.get() ?? {})) {
    if (!Object.hasOwn(schema.properties, name)) schemas.set(name, { description: "This action has no such input." });
  }
  function rank(name) {
    if (FIRST.includes(name)) return FIRST.indexOf(name) - FIRST.length;
    if (LAST.includes(name)) return 4 + LAST.indexOf(name);
    return (COMPACT.includes(kindOf(form.openapi, schemas.get(name))) ? 0 : 2) + (required.includes(name) ? 0 : 1);
  }
  const names = [...schemas.keys()].sort((a, b) => rank(a) - rank(b));
  const fields = new Map();
  const shown = h("div", { class: "f-fields" });
  const [summary, offers] = [h("summary"), h("ul", { class: "f-offers" })];
  const fold = h("details", { class: "f-more" }, summary, offers);

  function open(name) {
    const onRemove = required.includes(name) ? null : () => remove(name);
    const field = createField(form, { name, label: inWords(name), schema: schemas.get(name), slot: propertySlot(form, slot, name), onRemove });
    const next = names.slice(names.indexOf(name) + 1).find((later) => fields.has(later));
    shown.insertBefore(field.element, fields.get(next)?.element ?? null);
    fields.set(name, field);
    return field;
  }

  function add(name) {
    const value = seed(form.openapi, schemas.get(name));
    if (value !== undefined) propertySlot(form, slot, name).set(value);
    open(name).focus();
    offer();
  }

  function remove(name) {
    const field = fields.get(name);
    const undo = form.checkpoint(field);
    field.slot.set(undefined);
    field.element.remove();
    fields.delete(name);
    offer();
    if (fold.hidden) owner.focus();
    else summary.focus();
    owner.say(`Removed ${field.label.toLowerCase()}.${name === "groups" ? " Grids keep the numbers of the first group." : ""}`, [undo]);
  }

  function offer() {
    const unused = names.filter((name) => !fields.has(name) && Object.hasOwn(schema.properties, name));
    fold.hidden = !unused.length;
    summary.textContent = `More inputs (${unused.length})`;
    offers.replaceChildren(...unused.map((name) => {
      const usual = defaultOf(schemas.get(name));
      return h("li", {}, button(inWords(name), () => add(name), { "aria-label": `Add ${inWords(name).toLowerCase()}` }),
        h("span", { class: "f-help" }, helpOf(schemas.get(name)), usual ? ` Default: ${usual}.` : ""));
    }));
  }

  for (const name of names) {
    const isGiven = (propertySlot(form, slot, name).get() ?? null) !== null;
    if (isGiven || required.includes(name) || !Object.hasOwn(schema.properties, name)) open(name);
  }
  offer();
  fold.open = !fields.size;
  return {
    element: h("div", { class: "f-object" }, shown, fold),
    refresh: () => fields.forEach((field) => field.refresh()),
    /** Make a field anew, after something else has changed its value. */
    reopen(name) {
      fields.get(name)?.element.remove();
      open(name);
      offer();
    },
    child([name, ...keys]) {
      if (!schemas.has(name)) return null;
      if (!fields.has(name)) {
        open(name);
        offer();
      }
      return { field: fields.get(name), keys };
    },
  };
}
