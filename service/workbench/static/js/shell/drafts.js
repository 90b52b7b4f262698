/**
 * The requests being worked on. Each example and each opened file has a draft of its own, so
 * opening one never replaces another.
 *
 * @typedef {object} Draft
 * @property {string} id its place in the address
 * @property {string} title
 * @property {string} family
 * @property {string} action the plain action, which a study studies
 * @property {string | null} study
 * @property {object} base the plain action's request
 * @property {Record<string, object>} studies by `studyKey`, a request without `base` and `action`
 * @property {Record<string, any>} parked fields that the present action does not take
 * @property {string | null} brokenJson what was typed in the JSON tab, while it is invalid
 * @property {boolean} edited
 */

import { api } from "../api.js";
import { session } from "../session.js";
import { isStudy, splitRoute } from "./catalogue.js";
import { isObject } from "../json.js";
import { notify } from "./notices.js";

const DEFAULT_YEARS = 50;

const kept = new Map((session.read("drafts") ?? []).map((draft) => [draft.id, draft]));
let isStored = true;
let timer = null;

const newId = () => `draft-${Date.now().toString(36)}`;

function store() {
  clearTimeout(timer);
  timer = null;
  const wasStored = isStored;
  isStored = session.write("drafts", [...kept.values()]);
  if (wasStored && !isStored) notify("The browser has no room for your drafts. Save the request before you reload.", { stays: true });
}

addEventListener("pagehide", () => timer && store());
addEventListener("beforeunload", (event) => {
  if (timer) store();
  if (!isStored) event.preventDefault();
});

export const drafts = {
  get: (id) => kept.get(id),
  all: () => [...kept.values()],

  /** Keeps `draft` for as long as the tab lasts. */
  keep(draft) {
    kept.set(draft.id, draft);
    timer ??= setTimeout(store, 400);
  },

  /** Forgets `draft`, and offers to bring it back. `refresh` is called after either. */
  discard(draft, message, refresh) {
    kept.delete(draft.id);
    store();
    refresh();
    const undo = () => {
      // Changes made to the example since then move to a draft of their own.
      if (kept.has(draft.id)) drafts.keep({ ...kept.get(draft.id), id: newId() });
      drafts.keep(draft);
      refresh();
    };
    notify(message, { undo });
  },
};

/** A new draft of the example `name`, or undefined if there is none. */
export async function fromExample(catalogue, name, signal) {
  if (!catalogue.examples.some((example) => example.name === name)) return undefined;
  const { title, route, request } = await api.get(`v1/examples/${name}`, { signal });
  return makeDraft(catalogue, name, title, route, request);
}

/** Makes a draft of a request from elsewhere, and goes to it. */
export function openRequest(catalogue, title, route, request) {
  const draft = makeDraft(catalogue, newId(), title, route, request);
  drafts.keep(draft);
  location.hash = `#/${draft.id}`;
}

function makeDraft(catalogue, id, title, route, request) {
  const [family, name] = splitRoute(route);
  const [action, study] = isStudy(name) ? ["projection", name] : [name, null];
  const draft = { id, title, family, action, study, base: {}, studies: {}, parked: {}, brokenJson: null, edited: false };
  setRequest(catalogue, draft, request);
  return draft;
}

/** The draft's "family/action" or "family/study". */
export const routeOf = (draft) => `${draft.family}/${draft.study ?? draft.action}`;

/** Each action has studies of its own, since they measure its outputs. */
export const studyKey = ({ action, study }) => `${action}/${study}`;

/** The body to post. It shares its parts with the draft. */
export function requestOf(draft) {
  const { study, action, studies, base } = draft;
  return study ? { action, ...studies[studyKey(draft)], base } : base;
}

/** The reverse of `requestOf`. Throws, and changes nothing, if the draft cannot hold `request`. */
export function setRequest(catalogue, draft, request) {
  if (!isObject(request)) throw new Error("A request is an object, in curly brackets.");
  if (!draft.study) {
    draft.base = request;
    return;
  }
  const { base, action = "projection", ...rest } = request;
  const actions = catalogue.plainActions(draft.family);
  if (!isObject(base)) throw new Error('A study needs "base", an object with the inputs.');
  if (!actions.includes(action)) throw new Error(`"action" must be one of ${actions.join(", ")}.`);
  Object.assign(draft, { base, action });
  draft.studies[studyKey(draft)] = rest;
}

/** Moves to another plain action. Fields that it does not take wait until they are wanted again. */
export function switchAction(catalogue, draft, action) {
  const fieldsOf = (name) => catalogue.requestSchema(draft.family, name).properties;
  const [before, after] = [fieldsOf(draft.action), fieldsOf(action)];
  // Every action has `outputs`, but with names of its own.
  const slot = (owner, field) => (field === "outputs" ? `${owner}/outputs` : field);
  const { base, parked } = draft;
  for (const field of Object.keys(before)) {
    if (field in base && (field === "outputs" || !(field in after))) {
      parked[slot(draft.action, field)] = base[field];
      delete base[field];
    }
  }
  for (const field of Object.keys(after)) {
    if (slot(action, field) in parked) {
      base[field] ??= parked[slot(action, field)];
      delete parked[slot(action, field)];
    }
  }
  if (catalogue.requestSchema(draft.family, action).required?.includes("years")) base.years ??= DEFAULT_YEARS;
  draft.action = action;
}
