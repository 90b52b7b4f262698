/** A row of tabs with their panels, worked by the arrow keys as well. */

import { h } from "../dom.js";

/**
 * @param {Record<string, [string, HTMLElement]>} entries by name, a label and a panel
 * @param {(name: string) => void} onChoose told of the user's choice, which it shows with `select`
 */
export function createTabs(entries, onChoose) {
  const tabs = Object.entries(entries).map(([name, [label, content]]) => {
    const [id, panelId] = [`tab-${name}`, `panel-${name}`];
    return {
      name,
      button: h("button", { role: "tab", id, "aria-controls": panelId, onclick: () => onChoose(name) }, label),
      panel: h("div", { role: "tabpanel", id: panelId, "aria-labelledby": id }, content),
    };
  });

  function onkeydown({ key, target }) {
    const shown = tabs.map((tab) => tab.button).filter((button) => !button.hidden);
    const place = shown.indexOf(target);
    const next = { ArrowLeft: place - 1, ArrowRight: (place + 1) % shown.length, Home: 0, End: -1 }[key];
    if (next === undefined) return;
    shown.at(next).focus();
    shown.at(next).click();
  }

  return {
    list: h("div", { role: "tablist", "aria-label": "Parts of the request", onkeydown }, tabs.map((tab) => tab.button)),
    panels: tabs.map((tab) => tab.panel),
    select(chosen, hidden = []) {
      for (const { name, button, panel } of tabs) {
        button.setAttribute("aria-selected", name === chosen);
        button.tabIndex = name === chosen ? 0 : -1;
        button.hidden = hidden.includes(name);
        panel.hidden = name !== chosen;
      }
    },
  };
}
