/** Saving a request as a file, and opening one: JSON or a workbook, chosen or dropped. */

import { api } from "../api.js";
import { h } from "../dom.js";
import { isStudy } from "./catalogue.js";
import { saveBlob } from "./downloads.js";
import { openRequest, requestOf, routeOf } from "./drafts.js";
import { isObject, pretty } from "../json.js";
import { notify, notifyFailure } from "./notices.js";

/** The file holds the bare request, as `demoflux run` takes it, so its name holds the action. */
export function saveRequest(draft) {
  const stem = draft.id.startsWith("draft-") ? draft.title.split(".")[0] : draft.id;
  const blob = new Blob([pretty(requestOf(draft)), "\n"], { type: "application/json" });
  saveBlob(blob, `${stem}.${routeOf(draft).replace("/", ".")}.json`);
}

/** A button that asks for a request file, with the hidden input that it works. */
export function openButton(catalogue, label, style) {
  const onchange = () => {
    if (input.files.length) openFile(catalogue, input.files[0]);
    input.value = "";
  };
  const input = h("input", { type: "file", id: "request-file", accept: ".json,.xlsx,.xls,.ods", hidden: true, onchange });
  return [h("button", { class: style, onclick: () => input.click() }, label), input];
}

/** Opens a file that is dropped anywhere but on a field, which takes the drop for itself. */
export function acceptDrops(catalogue) {
  const isOurs = (event) => !event.defaultPrevented && event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => isOurs(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!isOurs(event)) return;
    event.preventDefault();
    openFile(catalogue, event.dataTransfer.files[0]);
  });
}

async function openFile(catalogue, file) {
  try {
    if (/\.(csv|tsv)$/i.test(file.name)) throw new Error("It holds one table: drop it on the field that it belongs to.");
    const isJson = /\.json$/i.test(file.name) || /^\s*\{/.test(await file.slice(0, 64).text());
    const { route, request, warnings = [] } = isJson
      ? readJson(catalogue, file.name, JSON.parse(await file.text()))
      : await api.post("v1/requests/read", new Blob([file], { type: "application/octet-stream" }));
    openRequest(catalogue, file.name, route, request);
    if (warnings.length) notify(warnings.map((warning) => warning.message).join(" "), { stays: true });
  } catch (error) {
    notifyFailure(`${file.name} could not be opened.`, error);
  }
}

function readJson(catalogue, fileName, content) {
  if (!isObject(content)) throw new Error("It holds no request.");
  // An example, as the service gives it, has its request beside its route.
  const isWrapped = typeof content.route === "string" && isObject(content.request);
  const [request, clue] = isWrapped ? [content.request, content.route] : [content, fileName];
  const words = `-${clue.toLowerCase().replace(/[^a-z]+/g, "-")}-`;
  const candidates = catalogue.families.flatMap(({ name: family, actions }) =>
    actions.map(({ name: action }) => ({
      route: `${family}/${action}`,
      isNamed: words.includes(`-${family}-${action}-`) && isStudy(action) === "base" in request,
      // Actions that take the same body are told apart by a word in the name, or by the horizon.
      score: fit(catalogue, family, action, request) + 0.2 * words.includes(`-${action}-`) +
        0.1 * (action === ("years" in request ? "projection" : "analysis")),
    })));
  const [best] = candidates.sort((a, b) => b.isNamed - a.isNamed || b.score - a.score);
  if (!best.isNamed && best.score < 1) throw new Error("It does not look like a request to any action.");
  return { route: best.route, request };
}

/** A point for each field that the action knows, less one for each unknown or missing. */
function fit(catalogue, family, action, request) {
  const { properties, required = [] } = catalogue.requestSchema(family, action);
  const outputs = catalogue.responseSchema(family, action).properties;
  let score = -required.filter((field) => !(field in request)).length;
  for (const field of Object.keys(request)) score += Object.hasOwn(properties, field) ? 1 : -1;
  if (Array.isArray(request.outputs) && !request.outputs.every((name) => name in outputs)) score -= 1;
  if (!isStudy(action)) return score;
  const studied = request.action ?? "projection";
  const canRun = isObject(request.base) && catalogue.plainActions(family).includes(studied);
  return canRun ? score + fit(catalogue, family, studied, request.base) : -Infinity;
}
