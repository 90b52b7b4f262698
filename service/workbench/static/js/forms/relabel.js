// Keep a request in step when its regions, ages, sexes or groups change.

import { isObject } from "../json.js";
import { LABEL_LISTS, LISTED_IN, collapse, readCube, remap, spread, writeCube } from "./cube.js";
import { canShow, kindOf, resolve, variantOf } from "./schema.js";

/** The old place of each new label, or -1. A new label in the place of one that went is a renaming. */
export function matchLabels(old, labels) {
  const kept = new Set(labels);
  return labels.map((label, i) => {
    const found = old.indexOf(label);
    return found < 0 && i < old.length && !kept.has(old[i]) ? i : found;
  });
}

/**
 * Change every array and reference in `request`, in place.
 * `before` and `after` hold all the lists of labels, and `sources` the old place of each label of `list`.
 */
export function relabel(openapi, schema, request, { list, before, after, sources }) {
  const [old, labels] = [before[list] ?? [], after[list] ?? []];
  const renamed = new Map(old.map((label) => [label, labels[sources.indexOf(old.indexOf(label))]]));
  const follow = (label) => (renamed.has(label) ? renamed.get(label) : label);
  const isListed = (dim) => LISTED_IN[dim] === list;

  function records(value) {
    const rows = value.records.map((row) =>
      isObject(row) ? Object.fromEntries(Object.entries(row).map(([key, cell]) => [key, isListed(key) ? follow(cell) : cell])) : row,
    );
    return { ...value, records: rows.filter((row) => !Object.values(row ?? {}).includes(undefined)) };
  }

  function along(cube, dim) {
    const own = cube.coords[dim];
    if (!after[list]) return dim === "group" && own.length ? collapse(cube, dim, 0) : cube;
    const strangers = own.filter((label) => !renamed.has(label) && !labels.includes(label));
    const places = labels.map((label, i) => {
      if (sources[i] < 0) return renamed.has(label) ? -1 : own.indexOf(label);
      return own === old ? sources[i] : own.indexOf(old[sources[i]]);
    });
    const pairs = [...labels.map((label, i) => [label, places[i]]), ...strangers.map((label) => [label, own.indexOf(label)])];
    if (dim === "age" && strangers.length) pairs.sort(([a], [b]) => a - b);
    return remap(cube, dim, pairs.map(([label]) => label), pairs.map(([, place]) => place));
  }

  function array(own, value) {
    if (typeof value !== "object" || !own["x-dims"].some(isListed)) return value;
    if (Array.isArray(value.records) && after[list]) return records(value);
    let cube = readCube(value, own, before);
    if (!cube) return value;
    if (list === "groups" && !before.groups && cube.isNested && own["x-dims"].includes("group")) {
      // The numbers go to the first group: copied to all, they would multiply a population.
      cube = remap(spread(cube, "group", [""], own["x-dims"]), "group", labels, labels.map((_, i) => (i ? -1 : 0)));
      return writeCube(cube, own, after);
    }
    const dims = cube.dims.filter(isListed);
    return dims.length ? writeCube(dims.reduce(along, cube), own, after) : value;
  }

  // Gives undefined for what named a region that is gone.
  function visit(given, value) {
    const own = resolve(openapi, given);
    const kind = kindOf(openapi, own);
    if (value === null || !canShow(kind, value)) return value;
    if (kind === "array") return array(own, value);
    if (kind === "union") return visit(own.variants[variantOf(own.variants, value)], value);
    if (kind === "text") return list === "regions" && !("const" in own) ? follow(value) : value;
    if (kind === "names" || kind === "list") return value.map((item) => visit(own.items, item)).filter((item) => item !== undefined);
    if (kind !== "object" && kind !== "keyed") return value;
    const entries = Object.entries(value).map(([key, item]) => [key, visit(kind === "keyed" ? own.additionalProperties : own.properties[key], item)]);
    if (kind === "keyed") return Object.fromEntries(entries.filter(([key, item]) => item?.length !== 0 || !value[key].length));
    return entries.some(([, item]) => item === undefined) ? undefined : Object.fromEntries(entries);
  }

  for (const [name, value] of Object.entries(request)) {
    if (LABEL_LISTS.includes(name) || !Object.hasOwn(schema.properties, name)) continue;
    request[name] = visit(schema.properties[name], value);
    if (request[name] === undefined) delete request[name];
  }
}
