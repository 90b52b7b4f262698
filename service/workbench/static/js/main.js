/** Starts the workbench, and shows the view that the address names. */

import { api, hooks } from "./api.js";
import { fill, h } from "./dom.js";
import { loadCatalogue } from "./shell/catalogue.js";
import { askForKey } from "./shell/dialogs.js";
import { drafts, fromExample } from "./shell/drafts.js";
import { notify } from "./shell/notices.js";
import { acceptDrops } from "./shell/request-files.js";
import { startView } from "./shell/start-view.js";
import { workView } from "./shell/work-view.js";

const main = document.getElementById("main");
let catalogue = null;
let visit = null;

hooks.askForKey = askForKey;
hooks.onBusy = (seconds) =>
  notify(`The service is busy. Trying again in ${seconds} second${seconds === 1 ? "" : "s"}.`, { stays: true });

async function show() {
  const isFirst = !visit;
  visit?.abort();
  const { signal } = (visit = new AbortController());
  try {
    if (!catalogue) {
      fill(main, h("p", { class: "placeholder", role: "status" }, "Loading…"));
      const loaded = await loadCatalogue(api, signal);
      acceptDrops((catalogue = loaded));
    }
    const id = location.hash.match(/^#\/([\w-]+)$/)?.[1];
    const draft = id && (drafts.get(id) ?? (await fromExample(catalogue, id, signal)));
    if (signal.aborted) return;
    document.title = draft ? `${draft.title} · demoflux` : "demoflux workbench";
    if (draft) workView(main, { catalogue, draft, signal, reopen: show });
    else startView(main, catalogue);
    if (id && !draft) notify("This tab has no such example or draft. Drafts stay in the tab that made them.");
  } catch (error) {
    if (signal.aborted) return;
    if (error.status === undefined) console.error(error);
    fill(main, h("div", { class: "card failure", role: "alert" },
      h("h1", { tabindex: -1 }, "The workbench could not open"),
      h("p", {}, error.message),
      h("button", { class: "primary", onclick: show }, "Try again")));
  }
  scrollTo(0, 0);
  if (!isFirst) main.querySelector("h1").focus({ preventScroll: true });
}

// A path prefix may have been typed without its last slash, and then each link would reload.
history.replaceState(null, "", new URL(location.hash || ".", document.baseURI));
addEventListener("hashchange", show);
show();
