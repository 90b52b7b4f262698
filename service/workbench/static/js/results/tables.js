/** Every field of a response as a folded table, built when it is opened and a page at a time. */

import { h } from "../dom.js";
import { isLabelled, known, length, locate, size } from "./arrays.js";
import { member } from "./fields.js";
import { counted, labelText, plain, words } from "./format.js";

const PAGE_ROWS = 20;
const MOST_COLUMNS = 8;

const isNested = (value) => value !== null && typeof value === "object";
const isFlat = (value) =>
  isNested(value) && !Array.isArray(value) && !Object.values(value).some(isNested);

function cell(value, name = "") {
  if (known(value)) {
    const text = /(^|_)year$/.test(name) ? String(value) : plain(value, 6);
    return h("td", { class: "number", title: String(value) }, text);
  }
  if (value === null || value === undefined) {
    return h("td", { class: "number", title: "Not defined" }, "–");
  }
  if (typeof value === "boolean") return h("td", {}, value ? "Yes" : "No");
  return h("td", {}, isNested(value) ? JSON.stringify(value) : value);
}

const rowHead = (text) => h("th", { scope: "row" }, String(text));

function pagedTable(title, columns, count, row) {
  const pages = Math.max(1, Math.ceil(count / PAGE_ROWS));
  const heads = columns.map((text) => h("th", { scope: "col" }, text));
  const body = h("tbody", {});
  const status = h("span", { role: "status" });
  const page = h("input", {
    type: "number",
    min: 1,
    max: pages,
    onchange: () => show(+page.value),
  });
  const turn = (text, by) =>
    h("button", { type: "button", class: "quiet", onclick: () => show(+page.value + by) }, text);
  const [previous, next] = [turn("Previous", -1), turn("Next", 1)];
  function show(wanted) {
    page.value = Math.min(pages, Math.max(1, Math.round(wanted) || 1));
    const first = (page.value - 1) * PAGE_ROWS;
    const rows = Math.min(PAGE_ROWS, count - first);
    body.replaceChildren(...Array.from({ length: rows }, (_, i) => h("tr", {}, ...row(first + i))));
    heads.forEach((head, i) =>
      head.classList.toggle("number", !!body.rows[0]?.cells[i].matches(".number")),
    );
    status.textContent = `Rows ${plain(first + 1)} to ${plain(first + rows)} of ${plain(count)}`;
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    previous.setAttribute("aria-disabled", first === 0);
    next.setAttribute("aria-disabled", first + rows === count);
  }
  show(1);
  const table = h("table", {}, h("thead", {}, h("tr", {}, ...heads)), body);
  return [
    h("div", { class: "result-scroll", tabindex: "0", role: "group", "aria-label": title }, table),
    pages > 1
      ? h("div", { class: "result-pager" }, status, previous, h("label", {}, "Page", page), next)
      : "",
  ];
}

/** Tidy rows, but with the last dimension across the top when it is short. */
function arrayTable(title, array) {
  const last = array.dims.at(-1);
  const across = array.dims.length > 1 && length(array, last) <= MOST_COLUMNS;
  const down = across ? array.dims.slice(0, -1) : array.dims;
  const name = (label) => (known(label) ? `${words(last)} ${label}` : labelText(last, label));
  const heads = across ? array.coords[last].map(name) : ["Value"];
  return pagedTable(title, [...down.map(words), ...heads], size(array) / heads.length || 0, (row) => {
    const found = heads.map((_, column) => locate(array, row * heads.length + column));
    return [
      ...down.map((dim, i) => rowHead(labelText(dim, found[0].labels[i]))),
      ...found.map(({ value }) => cell(value)),
    ];
  });
}

function listTable(title, list) {
  const keys = list.every(isFlat) ? [...new Set(list.flatMap(Object.keys))] : null;
  return pagedTable(title, ["No.", ...(keys?.map(words) ?? ["Value"])], list.length, (i) => [
    rowHead(i + 1),
    ...(keys?.map((key) => cell(list[i][key], key)) ?? [cell(list[i])]),
  ]);
}

function fold(title, hint, content) {
  const summary = h("summary", {}, h("span", {}, title), h("span", { class: "hint" }, hint));
  const details = h("details", { class: "result-fold" }, summary);
  details.addEventListener(
    "toggle",
    () => details.append(h("div", {}, ...content())),
    { once: true },
  );
  return details;
}

function extentText(value) {
  if (isLabelled(value)) return counted(size(value), "value");
  return Array.isArray(value) ? counted(value.length, "row") : "";
}

/**
 * A fold for each member of an object, and one for all its single values.
 * @param {(key: string) => object} schemaOf The schema of a member.
 * @param {(key: string) => string} titleOf Its title.
 */
export function folds(openapi, object, schemaOf, titleOf = words) {
  const entries = Object.entries(object);
  const singles = entries.filter(([, value]) => !isNested(value));
  const singleRow = (i) => {
    const [key, value] = singles[i];
    const head = h("th", { scope: "row" }, titleOf(key), " ", h("span", { class: "hint" }, key));
    return [head, cell(value, key), h("td", {}, schemaOf(key)?.["x-unit"] ?? "")];
  };
  const memberFold = ([key, value]) => {
    const [schema, title] = [schemaOf(key), titleOf(key)];
    const inner = (name) => member(openapi, schema, name);
    const content = () => {
      if (isLabelled(value)) return arrayTable(title, value);
      if (!Object.keys(value).length) return [h("p", { class: "hint" }, "None.")];
      // The keys of a mapping are the user's own names.
      const isMapping = typeof schema?.additionalProperties === "object";
      if (!Array.isArray(value)) return folds(openapi, value, inner, isMapping ? String : words);
      const nested = value.some((item) => isNested(item) && !Array.isArray(item) && !isFlat(item));
      return nested
        ? folds(openapi, value, inner, (i) => `No. ${+i + 1}`)
        : listTable(title, value);
    };
    const about = schema?.description ? h("p", { class: "hint" }, schema.description) : "";
    const hint = [title === key ? "" : key, extentText(value)].filter(Boolean).join(" · ");
    return fold(title, hint, () => [about, ...content()]);
  };
  const singlesTable = () =>
    pagedTable("Single values", ["Field", "Value", "Unit"], singles.length, singleRow);
  return [
    ...(singles.length ? [fold("Single values", counted(singles.length, "field"), singlesTable)] : []),
    ...entries.filter(([, value]) => isNested(value)).map(memberFold),
  ];
}
