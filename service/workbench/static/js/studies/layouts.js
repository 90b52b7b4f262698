/** The form of each study. `spec` is its request, but for the base and the action. */

import { h } from "../dom.js";
import { readList } from "../forms/numbers.js";
import { inWords } from "../text.js";
import { assign, choiceField, labelled, list, namedList, numberField, numberInput, row, section } from "./controls.js";
import { defaultMeasure, defaultSpread } from "./defaults.js";
import { measurePicker, parameterPicker } from "./pickers.js";
import { describe } from "./quantities.js";

const WAYS = [["scale", "Multiply by"], ["add", "Add"], ["set", "Set to"]];
const FIELD_WORDS = { sd: "Standard deviation", sigma: "Sigma of the log", mode: "Likeliest", low: "Lowest", high: "Highest" };
const DISTRIBUTIONS = {
  triangular: defaultSpread(),
  uniform: { low: 0.8, high: 1.2 },
  normal: { mean: 1, sd: 0.1 },
  lognormal: { median: 1, sigma: 0.1 },
};

const newParameter = (form) => ({ path: (form.inputs.find(({ path }) => path !== "/population") ?? form.inputs[0])?.path ?? "" });

const wayField = (form, item, at) => choiceField(form, "How", `${at}/by`, WAYS, item.by ?? "scale", (by) => (item.by = by));

function measures(form, spec, about, least = 1) {
  return section("What to measure", "/measures", about, namedList(form, spec, "measures", {
    noun: "measure",
    least,
    render: (item, at) => measurePicker(form, item, at),
    make: () => defaultMeasure(form.outputs[0], form.base, form.study),
    suggest: (item) => describe(item, form.outputs),
  }));
}

function change(form, item, at) {
  const way = WAYS.map(([name]) => name).find((name) => name in item) ?? "scale";
  const switchWay = (next) => {
    const amount = item[way] ?? null;
    delete item[way];
    item[next] = amount;
  };
  // Null and not a missing key, so that an emptied box still remembers the way.
  const amount = numberInput(form, item[way], (value) => (item[way] = value ?? null));
  return parameterPicker(form, item, at,
    choiceField(form, "How", null, WAYS, way, switchWay), labelled("Amount", `${at}/${way}`, amount));
}

function scenarios(form, spec) {
  const newChange = () => ({ ...newParameter(form), scale: 1.1 });
  return [
    section("Scenarios", "/scenarios", "Each is compared with the inputs as they stand.", namedList(form, spec, "scenarios", {
      noun: "scenario",
      render: (changes, at) => list(form, changes, at, { noun: "change", render: (item, where) => change(form, item, where), make: newChange }),
      make: () => [newChange()],
    })),
    measures(form, spec, "With no measure, each scenario gives its whole result.", 0),
  ];
}

function target(form, spec) {
  const [vary, measure] = [(spec.vary ??= newParameter(form)), (spec.measure ??= { path: "" })];
  const bound = (place, label) => labelled(label, `/bounds/${place}`, numberInput(form, spec.bounds?.[place], (value) => {
    const bounds = (spec.bounds ?? [null, null]).with(place, value ?? null);
    assign(spec, "bounds", bounds.some((one) => one !== null) ? bounds : undefined);
  }, { placeholder: "Any" }));
  return [
    section("What to reach", "/measure", null,
      measurePicker(form, measure, "/measure"), row(numberField(form, spec, "", "value", "Goal"))),
    section("What to vary", "/vary", "The study finds the amount.", parameterPicker(form, vary, "/vary", wayField(form, vary, "/vary"))),
    section("Where to search", "/bounds", "Give both ends, or neither.", row(bound(0, "Least amount"), bound(1, "Greatest amount"))),
  ];
}

function sensitivity(form, spec) {
  return [
    section("Assumptions to compare", "/parameters", "Each is scaled in turn.", namedList(form, spec, "parameters", {
      noun: "assumption",
      render: (item, at) => parameterPicker(form, item, at),
      make: () => newParameter(form),
      suggest: (item) => describe(item, form.inputs),
    })),
    measures(form, spec),
    section("Size of the change", null, null, row(numberField(form, spec, "", "change", "Relative change", {
      placeholder: "Very small", hint: "0.5 is +50%. Leave it empty for point elasticities.",
    }))),
  ];
}

function uncertainty(form, item, at) {
  const spread = item.distribution ?? {};
  const choose = (name) => {
    const shared = Object.entries(spread).filter(([key]) => key in DISTRIBUTIONS[name]);
    item.distribution = { ...DISTRIBUTIONS[name], ...Object.fromEntries(shared), name };
  };
  const names = Object.keys(DISTRIBUTIONS).map((name) => [name, inWords(name)]);
  const keys = Object.keys(DISTRIBUTIONS[spread.name] ?? {}).filter((key) => key !== "name");
  const variesByYear = form.inputs.find(({ path }) => path === item.path)?.dims.year || "autocorrelation" in item;
  return [
    parameterPicker(form, item, at, wayField(form, item, at)),
    row(
      choiceField(form, "Distribution", `${at}/distribution`, names, spread.name, choose),
      keys.map((key) => numberField(form, spread, `${at}/distribution`, key, FIELD_WORDS[key] ?? inWords(key)))),
    variesByYear && row(numberField(form, item, at, "autocorrelation", "Correlation from year to year", {
      placeholder: "One amount for all years", hint: "From −1 to 1, to draw an amount for each year.",
    })),
  ];
}

function ensemble(form, spec) {
  const oninput = ({ target: box }) => {
    const levels = readList(box.value);
    assign(spec, "quantiles", levels.length ? levels : undefined);
    form.changed();
  };
  const { draws, seed, quantiles } = form.fields;
  const levels = h("input", { type: "text", value: spec.quantiles?.join(", ") ?? "", placeholder: quantiles.default.join(", "), oninput });
  return [
    section("What is uncertain", "/uncertain", "Each amount is drawn independently.", list(form, (spec.uncertain ??= []), "/uncertain", {
      noun: "uncertain input",
      render: (item, at) => uncertainty(form, item, at),
      make: () => ({ ...newParameter(form), distribution: defaultSpread() }),
    })),
    measures(form, spec),
    section("Sampling", null, "The same seed gives the same answer.",
      row(
        numberField(form, spec, "", "draws", "Draws", { placeholder: draws.default }),
        numberField(form, spec, "", "seed", "Seed", { placeholder: seed.default })),
      row(labelled("Quantiles", "/quantiles", levels))),
  ];
}

/** By study, a function from `form` and `spec` to the controls. */
export const LAYOUTS = { scenarios, target, sensitivity, ensemble };
