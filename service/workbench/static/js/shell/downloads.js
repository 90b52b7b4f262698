/** A result as a workbook, or one of its tables as CSV. */

import { api } from "../api.js";
import { h } from "../dom.js";
import { inWords } from "../text.js";
import { openDialog } from "./dialogs.js";
import { isObject } from "../json.js";
import { notify, notifyFailure } from "./notices.js";

/** Hands `blob` to the browser as a download. */
export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The buttons for the result that is shown, whatever has become of the inputs since. */
export function downloadButtons({ route, request, response }) {
  async function download(query) {
    const done = notify("Preparing the file…", { stays: true });
    const stem = `${route}${query.table ? `/${query.table}` : ""}`.replace(/[^\p{L}\p{N}_]+/gu, "-");
    try {
      saveBlob(await api.file(`v1/${route}`, request, { query }), `${stem}.${query.format}`);
    } catch (error) {
      notifyFailure("The file could not be made.", error);
    }
    done();
  }

  function chooseTable() {
    const names = [...new Set(tablesOf(response, []))];
    const select = h("select", {}, names.map((value) => h("option", { value }, value.split("/").map(inWords).join(" › "))));
    const dialog = openDialog("Download a table as CSV",
      h("label", { class: "control" }, h("span", {}, "Table"), select),
      h("div", { class: "dialog-buttons" },
        h("button", { onclick: () => dialog.close() }, "Cancel"),
        h("button", { class: "primary", onclick: () => (dialog.close(), download({ format: "csv", table: select.value })) }, "Download")));
  }

  return [
    h("button", { class: "quiet", onclick: () => download({ format: "xlsx" }) }, "Download xlsx"),
    h("button", { class: "quiet", onclick: chooseTable }, "Download CSV…"),
  ];
}

/** The names that `?table=` takes: the path of each array and list, and "figures" for the rest. */
function tablesOf(value, path, isInList = false) {
  if (path.length === 1 && path[0] === "warnings") return [];
  if (path[0] === "request" && path.length === 2 && !value?.dims) return [];
  if (Array.isArray(value)) {
    if (!value.length || (path.at(-1) === "warnings" && path.length > 1)) return [];
    const inner = value.flatMap((item, place) => (isObject(item) ? tablesOf(item, [...path, place], true) : []));
    return [path.join("/"), ...inner];
  }
  if (!isObject(value)) return isInList ? [] : ["figures"];
  if (Array.isArray(value.dims)) return [value.dims.length ? path.join("/") : "figures"];
  return Object.entries(value).flatMap(([key, part]) => tablesOf(part, [...path, key], isInList));
}
