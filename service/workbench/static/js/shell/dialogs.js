/** Modal dialogs. */

import { h } from "../dom.js";

/** Shows a dialog, which is removed when it closes. */
export function openDialog(title, ...content) {
  const dialog = h("dialog", { class: "dialog", "aria-label": title, onclose: () => dialog.remove() },
    h("h2", {}, title), content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** @returns {Promise<string | null>} the key, or null if the user gives none */
export function askForKey(wasRefused) {
  return new Promise((resolve) => {
    // A header can hold nothing but these characters.
    const input = h("input", { type: "password", required: true, autocomplete: "off", pattern: "\\s*[!-~][ -~]*\\s*" });
    const onsubmit = (event) => {
      event.preventDefault();
      resolve(input.value.trim());
      dialog.close();
    };
    const dialog = openDialog("This service needs an API key",
      h("form", { onsubmit },
        wasRefused && h("p", { class: "error", role: "alert" }, "The service did not accept that key."),
        h("label", { class: "control" }, h("span", {}, "API key"), input),
        h("p", { class: "hint" }, "Ask whoever runs the service. The key is kept until you close this tab."),
        h("div", { class: "dialog-buttons" },
          h("button", { type: "button", onclick: () => dialog.close() }, "Cancel"),
          h("button", { class: "primary" }, "Use key"))));
    dialog.addEventListener("close", () => resolve(null));
  });
}
