// Controls for lists of objects, objects keyed by name, and unions.

import { h } from "../dom.js";
import { isObject } from "../json.js";
import { inWords } from "../text.js";
import { createField } from "./field.js";
import { kindOf, resolve, seed, variantOf } from "./schema.js";
import { button, dropDown, labelled, textBox } from "./widgets.js";

/** A list of objects, each of which can be removed. */
export function listControl(form, owner) {
  const { slot } = owner;
  const schema = resolve(form.openapi, owner.schema.items);
  const items = () => slot.get() ?? [];
  const shown = h("div", { class: "f-items" });
  let fields = [];

  function remove(at) {
    const undo = form.checkpoint(owner);
    slot.set(items().toSpliced(at, 1));
    refresh();
    adder.focus();
    owner.say(`Removed entry ${at + 1}.`, [undo]);
  }

  function refresh() {
    fields = items().map((_, at) => createField(form, {
      label: `${owner.label} ${at + 1}`, schema, onRemove: () => remove(at),
      slot: { path: [...slot.path, at], get: () => items()[at], set: (value) => slot.set(items().with(at, value ?? null)) },
    }));
    shown.replaceChildren(...fields.map((field) => field.element));
  }

  const adder = button("Add an entry", () => {
    slot.set([...items(), seed(form.openapi, schema) ?? null]);
    refresh();
    fields.at(-1).focus();
  }, { "aria-label": `Add an entry to ${owner.label.toLowerCase()}` });
  refresh();
  return { element: h("div", { class: "f-stack" }, shown, adder), refresh, child: ([at, ...keys]) => fields[at] && { field: fields[at], keys } };
}

/** An object whose keys the user names. */
export function keyedControl(form, owner) {
  const { slot } = owner;
  const schema = resolve(form.openapi, owner.schema.additionalProperties);
  const shown = h("div", { class: "f-items" });
  let entries = [];
  const save = () => slot.set(Object.fromEntries(entries.map(({ key, value }) => [key, value])));

  function nameBox(entry) {
    const input = textBox(entry.key, {
      oninput() {
        const isTaken = entries.some((other) => other !== entry && other.key === input.value);
        input.ariaInvalid = isTaken ? "true" : null;
        if (isTaken) return owner.warn(`“${input.value}” is there twice. Until that changes, this entry is sent as “${entry.key}”.`);
        entry.key = input.value;
        owner.say();
        return save();
      },
    });
    return input;
  }

  function remove(entry) {
    const undo = form.checkpoint(owner);
    entries = entries.filter((other) => other !== entry);
    save();
    refresh();
    adder.focus();
    owner.say(`Removed “${entry.key}”.`, [undo]);
  }

  function refresh() {
    entries = Object.entries(slot.get() ?? {}).map(([key, value]) => ({ key, value }));
    shown.replaceChildren(...entries.map((entry) => {
      const set = (value) => {
        entry.value = value ?? null;
        save();
      };
      entry.field = createField(form, { label: "Made up of", schema, slot: { path: [...slot.path, entry.key], get: () => entry.value, set } });
      const remover = button("Remove this entry", () => remove(entry));
      entry.input = nameBox(entry);
      return h("div", { class: "f-stack" }, h("div", { class: "f-bar" }, labelled("Name", entry.input), remover), entry.field.element);
    }));
  }

  const adder = button("Add an entry", () => {
    let number = entries.length + 1;
    while (entries.some(({ key }) => key === `New ${number}`)) number++;
    entries.push({ key: `New ${number}`, value: seed(form.openapi, schema) ?? [] });
    save();
    refresh();
    entries.at(-1).input.select();
  }, { "aria-label": `Add an entry to ${owner.label.toLowerCase()}` });
  refresh();
  function child([name, ...keys]) {
    const entry = entries.find(({ key }) => key === name);
    return entry && { field: entry.field, keys };
  }
  return { element: h("div", { class: "f-stack" }, shown, adder), refresh, child };
}

function variantName(form, variant) {
  const kind = kindOf(form.openapi, variant);
  if (kind === "choice") return inWords(variant.enum[0]);
  if (kind !== "object") return { number: "One number", schedule: "By age" }[kind] ?? inWords(kind);
  const tag = Object.values(variant.properties).find((own) => "const" in own);
  return tag ? inWords(tag.const) : `${inWords(Object.keys(variant.properties)[0])}…`;
}

/** One of several kinds of value. Switching keeps shared fields, and switching back restores the rest. */
export function unionControl(form, owner) {
  const { slot, schema } = owner;
  const variants = schema.variants.flatMap((variant) => variant.enum?.map((word) => ({ enum: [word] })) ?? [variant]);
  let chosen = variantOf(variants, slot.get() ?? schema.default ?? undefined);
  const earlier = new Map();
  const body = h("div", { class: "f-stack" });
  const about = h("span", { class: "f-help" });
  let control = null;

  function draw() {
    const variant = variants[chosen];
    const isBare = variant ? !!variant.enum : (slot.get() ?? null) === null;
    control = isBare ? null : form.createControl({ ...owner, schema: { "x-unit": schema["x-unit"], ...variant } });
    if (control?.isCompact) control.element.ariaLabel = owner.label;
    about.textContent = variant?.description ?? "";
    body.replaceChildren(...(control ? [control.element] : []));
  }

  function choose(at) {
    const old = slot.get();
    earlier.set(chosen, old);
    chosen = at;
    let value = earlier.get(at) ?? seed(form.openapi, variants[at]);
    if (isObject(old) && isObject(value)) {
      const isShared = (name) => name in variants[at].properties && !("const" in variants[at].properties[name]);
      value = { ...value, ...Object.fromEntries(Object.entries(old).filter(([name]) => isShared(name))) };
    }
    owner.dropErrors();
    slot.set(value);
    draw();
  }

  draw();
  const select = dropDown(variants.map((variant) => variantName(form, variant)), chosen, choose, { "aria-label": `Kind of ${owner.label.toLowerCase()}` });
  return {
    element: h("div", { class: "f-stack" }, h("div", { class: "f-bar" }, select, about), body),
    input: () => (control?.isCompact ? control.element : select),
    refresh() {
      earlier.clear();
      control?.refresh?.();
    },
    repaint: () => control?.repaint?.(),
    child: (keys) => control?.child?.(keys),
    cell: (keys) => control?.cell?.(keys),
  };
}
