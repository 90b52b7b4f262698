/** The Run button, and the one run that may be under way. */

import { api, Problem } from "../api.js";
import { h } from "../dom.js";
import { requestOf, routeOf } from "./drafts.js";

const count = (number) => number.toLocaleString("en");

/** Runs `draft`, and tells the two panes what came of it. */
export function createRunner({ draft, signal, inputs, results }) {
  const status = h("span", { class: "hint", role: "status" });
  const bar = h("progress", { "aria-label": "Progress", hidden: true });
  const tally = h("span", { class: "hint tally" });
  const cancel = h("button", { hidden: true, onclick: () => (running.abort(), finish("cancelled", "Cancelled")) }, "Cancel");
  const button = h("button", { class: "primary", title: "Ctrl+Enter", "aria-keyshortcuts": "Control+Enter", onclick: () => run() }, "Run");
  let running = null;
  let shown = null;
  signal.addEventListener("abort", () => running?.abort());

  const fingerprint = () => routeOf(draft) + JSON.stringify(requestOf(draft));
  const checkStale = () => results.setStale(shown !== null && (draft.brokenJson !== null || shown !== fingerprint()));

  function showErrors(errors) {
    inputs.showErrors(errors);
    results.showErrors(errors);
  }

  function onProgress({ done, total }) {
    Object.assign(bar, { max: total, value: done });
    tally.textContent = `${count(done)} of ${count(total)} runs`;
    status.textContent = "";
  }

  function finish(state, words) {
    if (document.activeElement === cancel) button.focus();
    bar.hidden = cancel.hidden = true;
    tally.textContent = "";
    status.textContent = words;
    results.setState(state);
  }

  async function run() {
    // A field may hold back what was typed until it loses the focus.
    const focused = document.activeElement;
    focused?.blur();
    focused?.focus({ preventScroll: true });
    if (draft.brokenJson !== null) return inputs.focusJson();
    running?.abort();
    const options = { signal: (running = new AbortController()).signal, onProgress };
    const [route, request, print] = [routeOf(draft), structuredClone(requestOf(draft)), fingerprint()];
    bar.removeAttribute("value");
    bar.hidden = cancel.hidden = false;
    status.textContent = "Running…";
    results.setState("running");
    try {
      const response = await (draft.study ? api.stream : api.post)(`v1/${route}`, request, options);
      showErrors([]);
      shown = print;
      checkStale();
      await results.show({ route, request, response });
      if (options.signal.aborted) return;
      finish("done", "Done");
    } catch (error) {
      if (options.signal.aborted) return;
      if (!(error instanceof Problem)) console.error(error);
      showErrors(error.errors ?? [{ path: "", message: `The result could not be shown: ${error.message}` }]);
      finish("failed", "Not run");
    }
    results.reveal();
  }

  return {
    element: h("div", { class: "runner" }, status, tally, bar, cancel, button),
    run,
    checkStale,

    /** Another action is chosen, so a run under way and the errors of the last no longer apply. */
    reset() {
      running?.abort();
      showErrors([]);
      finish(shown === null ? "empty" : "done", "");
    },
  };
}
