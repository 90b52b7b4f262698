/** The result of any action or study: key figures, warnings, charts and tables. */

import { h } from "../dom.js";
import { Card, controlElement, purgeCards } from "./card.js";
import { Answer, member } from "./fields.js";
import { words } from "./format.js";
import { loadPlotly } from "./plotly.js";
import { actionView } from "./families/index.js";
import { STUDIES } from "./studies/index.js";
import { folds } from "./tables.js";

/** How long the charts wait for what `fetchMore` adds to them, in milliseconds. */
const PATIENCE = 4000;
/** A request or a response longer than this, as JSON, is not computed a second time. */
const LARGE = { request: 200_000, response: 2_000_000 };
const MOST_CHARTS = 6;
const MOST_FIGURES = 6;
const NO_SUMMARY = { lead: ["The result is in the tables below."], figures: [] };

function summaryParts({ lead, figures }) {
  const [first, ...rest] = lead.filter(Boolean).map((text) =>
    text.replace(/(\d) (?=(m|b|tr)illion)/g, "$1\u00a0"),
  );
  const tile = ({ label, value, detail }) =>
    h(
      "div",
      {},
      h("dt", {}, label),
      h("dd", {}, h("strong", {}, value), " ", h("span", {}, detail ?? "")),
    );
  return [
    h("p", { class: "result-lead" }, first),
    h("p", { class: "result-more" }, rest.join(" ")),
    h(
      "dl",
      { class: "result-figures" },
      ...figures.filter(Boolean).slice(0, MOST_FIGURES).map(tile),
    ),
  ];
}

/** What a view makes of an answer, or `otherwise` if it fails: the tables must still be shown. */
function attempt(part, answer, otherwise) {
  try {
    return part(answer);
  } catch (error) {
    console.error(error);
    return otherwise;
  }
}

function warningList(warnings = []) {
  if (!warnings.length) return "";
  const item = ({ code, message }) => h("li", {}, h("strong", {}, `${words(code)}. `), message);
  return h(
    "section",
    { class: "result-warnings", "aria-label": "Warnings" },
    h("h3", {}, "Take care with this result"),
    h("ul", {}, ...warnings.map(item)),
  );
}

function tableList({ openapi, action, request, response, schema }) {
  const { warnings, ...fields } = response;
  const inner = new Answer({
    openapi,
    action: `${action.split("/")[0]}/${request.action ?? "projection"}`,
  }).schema;
  // The document cannot say which action's response a study holds.
  const held = { result: inner, results: { additionalProperties: inner } };
  const schemaOf = (key) => held[key] ?? member(openapi, schema, key);
  return h(
    "section",
    { class: "card result-tables" },
    h("h3", {}, "All the numbers"),
    ...folds(openapi, fields, schemaOf),
  );
}

/** The fields that a view wants from other requests, less any that fail or come late. */
async function fetchExtras(view, answer, fetchMore) {
  const wanted = fetchMore && view.more ? attempt(view.more, answer, []).filter(Boolean) : [];
  const large = (part) => JSON.stringify(answer[part]).length > LARGE[part];
  if (!wanted.length || large("request") || large("response")) return {};
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const ask = async ([action, changes]) =>
    fetchMore(action, { report_years: undefined, ...changes });
  const replies = await Promise.all(
    wanted.map((call) => Promise.race([ask(call).catch(() => null), late])),
  );
  return Object.assign({}, ...replies);
}

/** A list of the charts that are not shown at first, which draws the one that is chosen. */
function chartChooser(charts) {
  const slot = h("div", {});
  const options = [
    { text: "Choose…" },
    ...charts.map((chart) => ({ text: chart.title, value: chart })),
  ];
  const list = controlElement({ label: "Another chart", options }, ({ value }) => {
    purgeCards(slot);
    const card = value && new Card(value);
    slot.replaceChildren(card?.element ?? "");
    card?.draw();
  });
  return h("div", { class: "chart-chooser" }, list, slot);
}

/** Empty a container that `showResult` filled, and free its plots. */
export function clearResult(container) {
  purgeCards(container);
  container.replaceChildren();
}

/**
 * Show a response in place of what the container holds. Resolves when the charts are drawn.
 * @param {HTMLElement} container
 * @param {object} result
 * @param {object} result.openapi
 * @param {string} result.action Such as "renewal/projection" or "renewal/ensemble".
 * @param {object} result.request
 * @param {object} result.response
 * @param {(action: string, changes: object) => Promise<object>} [result.fetchMore] Posts the
 *   request,
 *   with changes, to an action of the same family, such as "analysis".
 */
export async function showResult(container, { openapi, action, request, response, fetchMore }) {
  const answer = new Answer({ openapi, action, request, response });
  const view = STUDIES[action.split("/")[1]] ?? actionView(action);
  const told = () => summaryParts(attempt(view.summary, answer, NO_SUMMARY));
  const summary = h(
    "section",
    { class: "card result-summary", "aria-label": "Key figures" },
    ...told(),
  );
  const gallery = h(
    "div",
    { class: "result-charts", "aria-busy": "true" },
    h("p", { class: "hint" }, "Drawing the charts…"),
  );
  clearResult(container);
  container.append(
    h(
      "div",
      { class: "result-view" },
      summary,
      warningList(response.warnings),
      gallery,
      tableList(answer),
    ),
  );

  // Each card says so if the library is missing.
  [answer.more] = await Promise.all([
    fetchExtras(view, answer, fetchMore),
    loadPlotly().catch(() => null),
  ]);
  if (!container.contains(gallery)) return;
  if (Object.keys(answer.more).length) summary.replaceChildren(...told());
  const { main, others } = attempt(view.charts, answer, { main: [], others: [] });
  const cards = main.slice(0, MOST_CHARTS).map((chart) => new Card(chart));
  const rest = [...main.slice(MOST_CHARTS), ...others];
  gallery.replaceChildren(
    ...cards.map((card) => card.element),
    rest.length ? chartChooser(rest) : "",
  );
  for (const card of cards) {
    await card.draw();
    // Let the browser paint this chart, and answer the user, before the next.
    await new Promise((resolve) => setTimeout(resolve));
  }
  gallery.setAttribute("aria-busy", "false");
}
