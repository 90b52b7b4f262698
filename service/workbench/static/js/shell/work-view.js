/** One draft: the choice of action, the inputs and the result. */

import { fill, h } from "../dom.js";
import { defaultStudy } from "../studies/defaults.js";
import { studiedActions } from "../studies/quantities.js";
import { inWords } from "../text.js";
import { isStudy, splitCredit, STUDIES } from "./catalogue.js";
import { drafts, requestOf, routeOf, studyKey, switchAction } from "./drafts.js";
import { createInputPane } from "./input-pane.js";
import { notifyFailure } from "./notices.js";
import { openButton, saveRequest } from "./request-files.js";
import { createResultPane } from "./result-pane.js";
import { createRunner } from "./runner.js";
import { copyCall } from "./snippets.js";

/** Fills `container`, and runs the draft. `signal` ends the view, and `reopen` shows it afresh. */
export function workView(container, { catalogue, draft, signal, reopen }) {
  const family = catalogue.family(draft.family);
  const inputs = createInputPane({ catalogue, draft, signal, onEdit, onAction: (name) => choose(name, draft.study) });
  const results = createResultPane({ catalogue, signal, onRun: () => runner.run(), onError: inputs.goTo });
  const runner = createRunner({ draft, signal, inputs, results });
  const choices = actionChoices(family, draft, (name) => (isStudy(name) ? choose(draft.action, name) : choose(name, null)));
  const isExample = catalogue.examples.some((example) => example.name === draft.id);
  const reset = () => drafts.discard(draft, "Your changes are discarded.", reopen);
  const changes = h("span", {}, " · With your changes. ", h("button", { class: "link", onclick: reset }, "Reset to the example"));
  const withValidJson = (act) => () => (draft.brokenJson === null ? act() : inputs.focusJson());
  const copyButton = (language) =>
    h("button", { class: "quiet", onclick: withValidJson(() => copyCall(language, routeOf(draft), requestOf(draft))) }, `Copy as ${language}`);
  let lastChoice = 0;

  function update() {
    choices.disabled = draft.brokenJson !== null;
    const canStudy = studiedActions(catalogue, draft.family).includes(draft.action);
    for (const radio of choices.elements) radio.disabled = isStudy(radio.value) && !canStudy;
    changes.hidden = !(isExample && draft.edited);
    runner.checkStale();
  }

  function onEdit() {
    if (signal.aborted) return;
    draft.edited = true;
    drafts.keep(draft);
    update();
  }

  async function choose(action, study) {
    const choice = ++lastChoice;
    try {
      if (study) draft.studies[studyKey({ action, study })] ??= await firstStudy(action, study);
    } catch (error) {
      if (signal.aborted) return;
      notifyFailure("The study could not be set up.", error);
      [action, study] = [draft.action, draft.study];
    }
    if (choice !== lastChoice || signal.aborted) return;
    choices.querySelector(`[value="${study ?? action}"]`).checked = true;
    if (action !== draft.action) switchAction(catalogue, draft, action);
    draft.study = study;
    // Merely looking at another action is no reason to stop showing the example as it is.
    if (draft.edited || !isExample) drafts.keep(draft);
    runner.reset();
    inputs.refresh();
    update();
  }

  /** If the user has this study of another action, only what it measures is new. */
  async function firstStudy(action, study) {
    const trial = structuredClone(draft);
    if (action !== trial.action) switchAction(catalogue, trial, action);
    const sibling = Object.keys(trial.studies).findLast((key) => key.endsWith(`/${study}`));
    const { measures, measure, value, ...carried } = trial.studies[sibling] ?? {};
    return { ...(await defaultStudy(catalogue, trial, study, signal)), ...carried };
  }

  const [title, credit] = splitCredit(draft.title);
  fill(container, h("div", { class: "work" },
    h("header", { class: "work-head" },
      h("div", {},
        h("h1", { tabindex: -1 }, title),
        h("p", { class: "hint" }, [family.title, credit].filter(Boolean).join(" · "), changes)),
      h("div", { class: "tools" },
        openButton(catalogue, "Open…", "quiet"),
        h("button", { class: "quiet", onclick: withValidJson(() => saveRequest(draft)) }, "Save request"),
        copyButton("curl"),
        copyButton("Python"))),
    h("div", { class: "work-bar" }, choices, runner.element),
    h("div", { class: "panes" }, inputs.element, results.element)));

  addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    event.stopPropagation();
    runner.run();
  }, { signal, capture: true });

  inputs.refresh();
  update();
  // A study that the user has changed may be long, and is theirs to start.
  if (draft.brokenJson === null && !(draft.study && draft.edited)) runner.run();
}

function actionChoices(family, draft, choose) {
  const choice = ({ name, summary }) =>
    h("label", { title: STUDIES[name] ?? summary },
      h("input", { type: "radio", name: "action", value: name, checked: name === (draft.study ?? draft.action), onchange: () => choose(name) }),
      h("span", {}, inWords(name)));
  const group = (label, ofStudies) =>
    h("div", { class: "choice-group" },
      h("span", { class: "hint" }, label),
      h("div", { class: "segments" }, family.actions.filter(({ name }) => isStudy(name) === ofStudies).map(choice)));
  return h("fieldset", { class: "choices" },
    h("legend", { class: "visually-hidden" }, "What to run"), group("One run", false), group("Study", true));
}
