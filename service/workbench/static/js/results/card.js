/** A chart on the page: its title, controls, plot, text alternative and download. */

import { h } from "../dom.js";
import { CONFIG, loadPlotly, themed, wrap } from "./plotly.js";

/**
 * @typedef {object} Chart
 * @property {string} kind Such as "series" or "pyramid".
 * @property {string} title
 * @property {string} [path] The response's field that it shows.
 * @property {Control[]} [controls]
 * @property {(state: object, width: number) => Drawing} draw `state` has each control's value.
 *
 * @typedef {object} Control
 * @property {string} key
 * @property {string} label
 * @property {{text: string, value: *}[]} options
 * @property {number} [start] The option chosen at first.
 * @property {boolean} [slider]
 *
 * @typedef {{data: object[], layout: object, alt: string, note?: string}} Drawing
 */

const cards = new Set();
const DEFAULT_WIDTH = 720;

/** Free the plots inside an element, and any that have left the page. */
export function purgeCards(element) {
  for (const card of cards) {
    if (element.contains(card.element) || !card.element.isConnected) card.purge();
  }
}

/** A labelled list or slider, which calls `onChange` with the option chosen. */
export function controlElement({ label, options, start = 0, slider }, onChange) {
  const input = slider
    ? h("input", { type: "range", min: 0, max: options.length - 1, step: 1 })
    : h(
      "select",
      {},
      ...options.map((option, i) => h("option", { value: String(i) }, option.text)),
    );
  const shown = slider ? h("span", { class: "chart-reading", "aria-hidden": "true" }) : "";
  const read = () => {
    const option = options[input.value];
    if (slider) input.setAttribute("aria-valuetext", (shown.textContent = option.text));
    return option;
  };
  input.setAttribute("aria-label", label);
  input.value = start;
  read();
  input.addEventListener(slider ? "input" : "change", () => onChange(read()));
  return h(
    "label",
    { class: slider ? "chart-control slider" : "chart-control" },
    h("span", {}, label),
    input,
    shown,
  );
}

/** Shows one chart, and draws it again when a control or its width changes. */
export class Card {
  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    this.controls = chart.controls ?? [];
    this.chosen = new Map(
      this.controls.map((control) => [control, control.options[control.start ?? 0]]),
    );
    this.plot = h("div", { class: "chart-plot", role: "img" });
    this.note = h("p", { class: "chart-note" });
    const inputs = this.controls
      .filter((control) => control.options.length > 1)
      .map((control) =>
        controlElement(control, (option) => {
          this.chosen.set(control, option);
          this.draw();
        }),
      );
    const onlyYear = this.controls.find(({ key, options }) =>
      key === "year" && options.length === 1,
    );
    if (onlyYear) {
      inputs.unshift(
        h("span", { class: "chart-control" }, h("span", {}, "Year"), onlyYear.options[0].text),
      );
    }
    const label = `Download SVG: ${chart.title}`;
    this.button = h(
      "button",
      { type: "button", class: "quiet", "aria-label": label },
      "Download SVG",
    );
    this.button.addEventListener("click", () => this.download());
    this.button.disabled = true;
    this.element = h(
      "figure",
      { class: "card chart", "data-kind": chart.kind },
      h("figcaption", {}, h("h3", {}, chart.title), this.button),
      h("div", { class: "chart-controls" }, ...inputs),
      this.plot,
      this.note,
    );
    this.observer = new ResizeObserver(() => {
      const width = this.plot.clientWidth;
      if (this.width && width && width !== this.width) requestAnimationFrame(() => this.draw());
    });
    this.observer.observe(this.plot);
    cards.add(this);
  }

  drawing(width) {
    const state = Object.fromEntries([...this.chosen].map(([{ key }, { value }]) => [key, value]));
    const drawing = this.chart.draw(state, width);
    return { ...drawing, layout: themed(drawing.layout, width) };
  }

  /** Draw the chart as its controls stand. A failure is told in the card, and spoils no other. */
  async draw() {
    try {
      const Plotly = await loadPlotly();
      if (!cards.has(this)) return;
      this.width = this.plot.clientWidth || DEFAULT_WIDTH;
      const { data, layout, alt, note } = this.drawing(this.width);
      this.plot.setAttribute("aria-label", `${this.chart.title}. ${alt}`);
      this.note.textContent = note ?? "";
      await Plotly.react(this.plot, data, layout, CONFIG);
      this.button.disabled = false;
    } catch (error) {
      this.note.textContent = "This chart could not be drawn. Its numbers are in the tables below.";
      console.error(error);
    }
  }

  /** Save the chart as SVG, with a title that says what the controls chose. */
  async download() {
    const Plotly = await loadPlotly();
    const { data, layout } = this.drawing(DEFAULT_WIDTH);
    const choices = [...this.chosen.values()].map((option) => option.text);
    const title = [this.chart.title, choices.join(", ")].filter(Boolean).join(": ");
    const room = 56;
    layout.title = {
      text: wrap(title, 85),
      x: 0.01,
      y: 1,
      yanchor: "top",
      pad: { t: 20 },
      font: { size: 15 },
    };
    layout.margin = {
      ...layout.margin,
      t: room + (layout.showlegend ? 20 + 10 * data.length : layout.margin.t),
    };
    const size = { width: layout.width, height: layout.height + room };
    const svg = await Plotly.toImage({ data, layout, config: CONFIG }, {
      format: "svg",
      imageDataOnly: true,
      ...size,
    });
    const href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    const name = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["chart"];
    h("a", { href, download: `${name.join("-").slice(0, 80)}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10_000);
  }

  purge() {
    cards.delete(this);
    this.observer.disconnect();
    window.Plotly?.purge(this.plot);
  }
}
