/** The result, with its downloads, its errors, its progress and whether it is out of date. */

import { api } from "../api.js";
import { fill, h } from "../dom.js";
import { showResult } from "../results/result.js";
import { inWords } from "../text.js";
import { isStudy, splitRoute } from "./catalogue.js";
import { downloadButtons } from "./downloads.js";
import { openRequest } from "./drafts.js";
import { isObject, keysOf } from "../json.js";

/** `onRun` runs the draft, and `onError` moves to an error's field. */
export function createResultPane({ catalogue, signal, onRun, onError }) {
  const heading = h("h2", { tabindex: -1 }, "Result");
  const tools = h("div", { class: "tools" });
  const problems = h("div", { class: "problems", role: "alert", tabindex: -1, hidden: true });
  const stale = h("div", { class: "banner", hidden: true },
    h("p", {}, h("strong", {}, "Out of date."), " The request has changed since this result."),
    h("button", { onclick: onRun }, "Update"));
  const placeholder = h("p", { class: "card placeholder" }, "Press Run to see the result here.");
  const body = h("div", { class: "result-body" }, placeholder);
  const element = h("section", { class: "result-pane", "aria-label": "Result", "data-state": "empty" },
    h("header", {}, heading, tools), problems, stale, body);

  // Plotly listens on the window until it is told that a chart is gone.
  const purge = () => body.querySelectorAll(".js-plotly-plot").forEach((plot) => window.Plotly?.purge(plot));
  signal.addEventListener("abort", purge);

  function fetchMore(route, request, other, changes) {
    const [family, own] = splitRoute(route);
    const action = other.split("/").pop();
    const start = isStudy(own) && !isStudy(action) ? request.base : request;
    return api.post(`v1/${family}/${action}`, { ...start, ...changes }, { signal });
  }

  /** A target, and rates from counts, answer with a request of their own. */
  function followButton({ route, request, response }) {
    const next = `${splitRoute(route)[0]}/${request.action ?? "projection"}`;
    const title = `Inputs from the ${splitRoute(route)[1]}`;
    const onclick = () => openRequest(catalogue, title, next, structuredClone(response.request));
    return isObject(response.request) && h("button", { class: "quiet", onclick }, "Open as inputs");
  }

  return {
    element,

    /** @param {"empty" | "running" | "done" | "failed" | "cancelled"} state */
    setState(state) {
      element.dataset.state = state;
      element.setAttribute("aria-busy", state === "running");
      placeholder.textContent = state === "running" ? "Running…" : "Press Run to see the result here.";
    },

    setStale(isStale) {
      stale.hidden = !isStale;
      body.classList.toggle("stale", isStale);
    },

    async show(run) {
      const { route, request, response } = run;
      const container = h("div");
      // Keeping the height keeps the page from jumping while the new charts are drawn.
      body.style.minHeight = `${body.offsetHeight}px`;
      purge();
      fill(body, container);
      fill(heading, "Result ", h("span", { class: "hint" }, inWords(splitRoute(route)[1])));
      fill(tools, followButton(run), downloadButtons(run));
      try {
        await showResult(container, {
          openapi: catalogue.openapi, action: route, request, response,
          fetchMore: (other, changes) => fetchMore(route, request, other, changes),
        });
      } finally {
        body.style.minHeight = "";
      }
    },

    /** Lists the errors of a run. An empty list clears them. */
    showErrors(errors) {
      const entry = (error) => h("li", {},
        error.path && [h("button", { class: "link", onclick: () => onError(error) }, placeOf(error.path)), ": "],
        error.message);
      const title = errors.length > 1 ? `${errors.length} problems stopped this run` : "A problem stopped this run";
      fill(problems, errors.length > 0 && [h("h3", {}, title), h("ul", {}, errors.map(entry))]);
      problems.hidden = !errors.length;
      if (errors.length) problems.scrollIntoView({ block: "nearest" });
    },

    /** On a phone the result lies below the inputs, out of sight. */
    reveal() {
      if (element.offsetLeft < element.offsetWidth / 4) element.scrollIntoView({ block: "start" });
    },
  };
}

/** "/base/birth_rate/data/0/1" as "Birth rate". */
function placeOf(path) {
  const keys = keysOf(path.replace(/^\/base(?=\/)/, ""));
  return keys.filter((key, place) => !place || !/^(\d+|data|records|path|select)$/.test(key)).map(inWords).join(" › ");
}
