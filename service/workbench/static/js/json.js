/** JSON values: telling them apart, pointing into them and writing them out. */

const WIDTH = 72;

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** `key` as one step of a JSON Pointer. */
export const step = (key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`;

/** The keys that a JSON Pointer steps through. */
export const keysOf = (pointer) => pointer.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));

/** The value at a path of keys. */
export const dig = (value, keys) => keys.reduce((inner, key) => inner?.[key], value);

/** Whether the JSON Pointer `path` is `parent`, or lies inside it. */
export const isWithin = (path, parent) => path === parent || path.startsWith(`${parent}/`);

/**
 * Indented text in which a row of numbers keeps to one line, so that a matrix looks like one.
 * `spell` writes the single values and the keys.
 */
export function pretty(value, spell = JSON.stringify, tab = "  ", indent = "") {
  if (typeof value !== "object" || value === null) return spell(value);
  const isList = Array.isArray(value);
  const inner = (item) => pretty(item ?? null, spell, tab, indent + tab);
  const parts = isList
    ? value.map(inner)
    : Object.keys(value).filter((key) => value[key] !== undefined).map((key) => `${spell(key)}: ${inner(value[key])}`);
  const [open, close] = isList ? "[]" : "{}";
  const isRow = isList && value.every((item) => typeof item !== "object" || item === null);
  if (isRow || parts.reduce((length, part) => length + part.length + 2, indent.length) <= WIDTH) {
    return open + parts.join(", ") + close;
  }
  return `${open}\n${parts.map((part) => indent + tab + part).join(",\n")}\n${indent}${close}`;
}
