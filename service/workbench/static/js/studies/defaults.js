/** A study that runs as it stands, after the family's example where that fits the inputs. */

import { api, Problem } from "../api.js";
import { describe, isSpanned, measuresOf, parametersOf, yearsOf } from "./quantities.js";

const DRAWS = 100;
const TRIAL_FACTOR = 1.05;

/** A fifth either way, for a parameter that is scaled. */
export const defaultSpread = () => ({ name: "triangular", low: 0.8, mode: 1, high: 1.2 });

/** Whether a study compares whole series, or needs one number of each measure. */
export const takesSeries = (study) => study === "scenarios" || study === "ensemble";

/** A measure of `quantity` that makes sense: a sum over years seldom does. */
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
  const [parameter] = parameters;
  const [suggested] = Object.values(example?.measures ?? {});
  // A life table that starts above age 0 gives births, but no population.
  const isGiven = ({ path }) => path === suggested?.path && !(draft.base.ages?.[0] > 0);
  const quantity = outputs.find(isGiven) ?? (await firstThatMoves(draft, parameter, outputs, signal));
  const measure = measureOf(quantity, suggested, outputs, draft.base, study);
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

/** Of the outputs that are one number in the long run, the first that `parameter` moves. */
async function firstThatMoves(draft, parameter, outputs, signal) {
  if (outputs[0]?.dims.year) return outputs[0];
  const totals = outputs.filter(({ path, dims }) => !Object.keys(dims).length || path === "/stationary_population");
  const isStationary = ({ path }) => path === "/stationary_population";
  totals.sort((a, b) => isStationary(b) - isStationary(a));
  const pairs = totals.length ? await tryChange(draft, parameter, totals.map(({ path }) => ({ path })), signal) : [];
  const moves = (pair) => !pair.includes(null) && Math.abs(pair[1] - pair[0]) > 1e-9 * Math.abs(pair[0]);
  return totals[pairs.findIndex(moves)] ?? totals.find((one) => !isStationary(one)) ?? outputs[0];
}

function measureOf(quantity, suggested, outputs, base, study) {
  const measure = defaultMeasure(quantity, base, study);
  const select = {};
  if (suggested?.path === measure.path && fits(suggested, outputs)) Object.assign(select, suggested.select);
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
async function reachableGoal(draft, parameter, measure, signal) {
  const [[before, after] = []] = await tryChange(draft, parameter, [measure], signal);
  if (after == null || after === before) return after ?? undefined;
  const unit = 10 ** Math.floor(Math.log10(Math.abs(after - before)));
  return Number((Math.round(after / unit) * unit).toPrecision(14));
}

/** Each measure before and after a small rise in `parameter`, or none if that does not run. */
async function tryChange({ family, action, base }, parameter, measures, signal) {
  const trial = { action, base, scenarios: { trial: [{ ...parameter, scale: TRIAL_FACTOR }] }, measures: { ...measures } };
  try {
    return Object.values((await api.post(`v1/${family}/scenarios`, trial, { signal })).measures).map(({ data }) => data);
  } catch (error) {
    if (error instanceof Problem) return [];
    throw error;
  }
}
