/** A target: how much it would take, and the result if it were done. */

import { dig, keysOf } from "../../json.js";
import { capital } from "../../text.js";
import { extent, known, length, reduce } from "../arrays.js";
import { chartFor } from "../charts/choose.js";
import { actionView } from "../families/index.js";
import { asField } from "../fields.js";
import { amount, number, same, signed } from "../format.js";
import { figure } from "../sentences.js";
import { measureUnit, pointerText, runOf } from "./measures.js";

const solved = (study) => runOf(study, study.response.result, study.response.request);

/** What the varied input comes to, if all of it was varied: one number, or its least and its most. */
function inputText({ path, select, by }, run) {
  const keys = keysOf(path);
  const [input, unit] = [dig(run.request, keys), run.inputUnit(keys)];
  const span = extent([input?.data ?? input].flat(Infinity));
  if (!span || !unit || by === "set" || Object.keys(select ?? {}).length) return null;
  const least = same(...span) ? "" : `${number(span[0], unit)} to `;
  return `That makes ${pointerText({ path })} ${least}${amount(span[1], unit)}.`;
}

function summary(study) {
  const { vary, measure, value } = study.request;
  const { solution, achieved } = study.response;
  const [by, unit, run] = [vary.by ?? "scale", measureUnit(study, measure), solved(study)];
  const [what, size] = [pointerText(vary), number(solution, "", 4)];
  const step = { scale: `Multiplying ${what} by ${size}`, add: `Adding ${size} to ${what}`, set: `Setting ${what} to ${size}` }[by];
  const label = { scale: "Factor", add: "Amount added", set: "Value set" }[by];
  const result = actionView(run.action).summary(run);
  const ages = run.value(measure.path.slice(1))?.coords?.age;
  return {
    lead: [`${step} brings the ${pointerText(measure, ages)} to ${amount(achieved, unit)}.`, inputText(vary, run), ...result.lead],
    figures: [
      { label, value: size, detail: by === "scale" ? `${signed(solution - 1, "share")} on the base` : what },
      figure("Goal", value, unit, 4),
      figure("Achieved", achieved, unit, 4),
    ],
  };
}

/** The measure in every year, with the goal, if it is a sum in one year. */
function goalChart(study, run) {
  const { measure, value } = study.request;
  const { year, ...select } = measure.select ?? {};
  const array = run.field(measure.path.slice(1))?.array;
  if (measure.per || !known(year) || !array || length(array, "year") < 2) return null;
  const title = `${capital(pointerText({ path: measure.path, select }, array.coords.age))} with the solution`;
  const marks = () => ({ level: value, levelName: "Goal", time: year, timeName: "Due in" });
  return chartFor(asField(reduce(array, ["year"], select), title, measureUnit(study, measure)), { marks });
}

function charts(study) {
  const run = solved(study);
  const { main, others } = actionView(run.action).charts(run);
  return { main: [goalChart(study, run), ...main].filter(Boolean), others };
}

export default { summary, charts };
