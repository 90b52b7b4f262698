/** A study that runs as it stands, after the family's example where that fits the inputs. */

import { api, Problem } from "../api.js";
import { describe, isSpanned, measuresOf, parametersOf, yearsOf } from "./quantities.js";

const DRAWS = 200;
const GOAL_FACTOR = 1.05;

/** A fifth either way, for a parameter that is scaled. */
export const defaultSpread = () => ({ name: "triangular", low: 0.8, mode: 1, high: 1.2 });

/** Whether a study compares whole series, or needs one number of each measure. */
export const takesSeries = (study) => study === "scenarios" || study === "ensemble";

/** A measure of `quantity` that makes sense: a sum over years seldom does, nor one over indicators. */
export function defaultMeasure(quantity, base, study) {
  const measure = { path: quantity?.path ?? "" };
  if (!quantity?.dims.year) return measure;
  return takesSeries(study) ? { ...measure, keep: ["year"] } : { ...measure, select: { year: yearsOf(base)[1] } };
}

/** The request of `study`, but for its base and action. */
export async function defaultStudy(catalogue, draft, study, signal) {
  const example = await catalogue.exampleOf(draft.family, "sensitivity", { signal });
  const [inputs, outputs] = [parametersOf(catalogue, draft), measuresOf(catalogue, draft)];
  const parameters = chooseParameters(Object.values(example?.parameters ?? {}), inputs);
  const measure = chooseMeasure(Object.values(example?.measures ?? {})[0], outputs, draft.base, study);
  const [parameter] = parameters;
  const measures = { [describe(measure, outputs)]: measure };
  if (study === "scenarios") {
    const scaled = (scale) => [{ ...structuredClone(parameter), scale }];
    return { scenarios: { "A fifth less": scaled(0.8), "A fifth more": scaled(1.2) }, measures };
  }
  if (study === "sensitivity") {
    return { parameters: Object.fromEntries(parameters.map((one) => [describe(one, inputs), one])), measures };
  }
  if (study === "ensemble") {
    return { uncertain: [{ ...parameter, distribution: defaultSpread() }], measures, draws: DRAWS, seed: 1 };
  }
  return { vary: parameter, measure, value: await reachableGoal(draft, parameter, measure, signal) };
}

function fits(item, quantities) {
  const dims = quantities.find(({ path }) => path === item?.path)?.dims;
  const has = ([dim, choice]) => dim in dims && (isSpanned(dim) || dims[dim]?.includes(choice));
  return dims && Object.entries(item.select ?? {}).every(has);
}

function chooseParameters(suggested, inputs) {
  const fitting = suggested.filter((one) => fits(one, inputs));
  if (fitting.length) return fitting;
  const assumptions = inputs.filter(({ path, isSetting }) => !isSetting && path !== "/population");
  const isFlow = ({ path }) => /migra|flows|fertility/.test(path);
  const chosen = assumptions.sort((a, b) => isFlow(b) - isFlow(a)).slice(0, 3);
  return (chosen.length ? chosen : [inputs[0] ?? { path: "" }]).map(({ path }) => ({ path }));
}

function chooseMeasure(suggested, outputs, base, study) {
  const quantity = outputs.find(({ path }) => path === suggested?.path) ??
    outputs.find(({ dims }) => !Object.keys(dims).length) ?? outputs[0];
  const measure = defaultMeasure(quantity, base, study);
  const select = {};
  if (fits(suggested, outputs)) Object.assign(select, suggested.select);
  else {
    // Over all regions, migration between them and their shares sum to what they did before.
    const dim = ["region", "residence"].find((name) => quantity?.dims[name]?.length > 1);
    if (dim) select[dim] = quantity.dims[dim][0];
  }
  delete select.year;
  Object.assign(select, measure.select);
  return Object.keys(select).length ? { ...measure, select } : measure;
}

/** What a small change gives, rounded: a goal that can be met. Undefined if the inputs do not run. */
async function reachableGoal({ family, action, base }, parameter, measure, signal) {
  const trial = { action, base, scenarios: { trial: [{ ...parameter, scale: GOAL_FACTOR }] }, measures: { measure } };
  try {
    const [before, after] = (await api.post(`v1/${family}/scenarios`, trial, { signal })).measures.measure.data;
    if (after === null || after === before) return after ?? undefined;
    const unit = 10 ** Math.floor(Math.log10(Math.abs(after - before)));
    return Number((Math.round(after / unit) * unit).toPrecision(14));
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}
