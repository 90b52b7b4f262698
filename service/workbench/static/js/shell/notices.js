/** Short messages in a corner of the page. */

import { h } from "../dom.js";

const SHOWN_MS = 8000;
const region = document.body.appendChild(h("div", { class: "notices", "aria-live": "polite" }));

/**
 * Shows `message`. It goes by itself, unless it `stays`, is an error or offers an `undo`.
 * @returns {() => void} takes it away
 */
export function notify(message, { undo, stays = false, isError = false } = {}) {
  const close = () => notice.remove();
  const notice = h("div", { class: isError ? "notice failed" : "notice", role: isError ? "alert" : null },
    h("p", {}, message),
    undo && h("button", { class: "quiet", onclick: () => (close(), undo()) }, "Undo"),
    h("button", { class: "quiet", "aria-label": "Dismiss", onclick: close }, "×"));
  region.append(notice);
  if (!(stays || undo || isError)) setTimeout(close, SHOWN_MS);
  return close;
}

/** Says that `what` failed, with the service's reasons if it gave any. */
export function notifyFailure(what, error) {
  const reasons = error.errors?.slice(0, 3).map((entry) => entry.message).join(" ") ?? error.message;
  notify(`${what} ${reasons}`, { isError: true });
}
