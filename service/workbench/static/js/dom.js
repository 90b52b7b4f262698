/** Building elements. Text always goes in as text, never as markup. */

const PROPERTIES = new Set(["value", "checked", "selected", "indeterminate"]);

/**
 * An element. `onclick` and the like are listeners; `value`, `checked` and `selected` are set as
 * properties, after the children; the rest are attributes, left out if null, undefined or false
 * (but for aria-*, which spells false out). Children may be nested lists, with gaps.
 * @param {string} tag
 * @param {Record<string, any> | null} [attrs]
 * @param {...any} children
 * @returns {HTMLElement}
 */
export function h(tag, attrs, ...children) {
  const element = fill(document.createElement(tag), children);
  const entries = Object.entries(attrs ?? {}).filter(([, value]) => value != null);
  for (const [name, value] of entries) {
    if (PROPERTIES.has(name)) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2).toLowerCase(), value);
    else if (name.startsWith("aria-")) element.setAttribute(name, String(value));
    else if (value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  for (const [name, value] of entries) if (PROPERTIES.has(name)) element[name] = value;
  return element;
}

/** Replaces the children of `element`, taking them as `h` does, and returns it. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}
