/** The call as curl or as Python, to copy. The key is named, never written out. */

import { api } from "../api.js";
import { h } from "../dom.js";
import { openDialog } from "./dialogs.js";
import { pretty } from "../json.js";

const PYTHON_WORDS = new Map([[true, "True"], [false, "False"], [null, "None"]]);
const forShell = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const forPython = (value) => PYTHON_WORDS.get(value) ?? JSON.stringify(value);

const WRITERS = {
  // A quoted here-document expands nothing, and no line of JSON can be the bare word that ends it.
  curl: (url, route, request) => [
    `curl -sS ${forShell(`${url}/v1/${route}`)} \\`,
    ...(api.hasKey() ? ['  -H "X-API-Key: $DEMOFLUX_API_KEY" \\'] : []),
    "  -H 'Content-Type: application/json' --data-binary @- <<'JSON'",
    pretty(request),
    "JSON",
  ],
  Python: (url, route, request) => [
    "from demoflux.client import Client",
    "",
    `request = ${pretty(request, forPython, "    ")}`,
    ...(api.hasKey() ? ["# The client takes the key from $DEMOFLUX_API_KEY."] : []),
    `result = Client(${forPython(url)}).run(${forPython(route)}, request)`,
  ],
};

/** Shows the call in `language`, "curl" or "Python", and puts it on the clipboard. */
export async function copyCall(language, route, request) {
  const url = new URL(".", document.baseURI).href.replace(/\/$/, "");
  const code = `${WRITERS[language](url, route, request).join("\n")}\n`;
  const text = h("textarea", { class: "code", readonly: true, wrap: "off", rows: 16, "aria-label": "Code", value: code });
  const status = h("p", { class: "hint", role: "status" });
  const dialog = openDialog(`This call in ${language}`, text,
    h("div", { class: "dialog-buttons" }, status, h("button", { onclick: () => dialog.close() }, "Close")));
  dialog.classList.add("wide");
  text.select();
  text.scrollTop = 0;
  try {
    await navigator.clipboard.writeText(code);
    text.setSelectionRange(0, 0);
    status.textContent = "Copied to the clipboard.";
  } catch {
    // Browsers keep the clipboard from pages that are not on HTTPS.
    status.textContent = "Press Ctrl+C, or ⌘C, to copy it.";
  }
}
