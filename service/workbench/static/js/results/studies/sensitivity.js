/** Sensitivity: which assumption matters most. */

import { capital } from "../../text.js";
import { best, known, reduce } from "../arrays.js";
import { tornadoChart } from "../charts/bars.js";
import { asField } from "../fields.js";
import { number, plain, signed } from "../format.js";
import { figure } from "../sentences.js";
import { measureUnit } from "./measures.js";

function strongest(study, measure) {
  const { elasticity } = study.response;
  const values = reduce(elasticity, ["parameter"], { measure }).data;
  const i = best([...values.keys()], (place) => (known(values[place]) ? Math.abs(values[place]) : null));
  if (i === undefined) return `“${capital(measure)}” has no elasticity, since it is zero or not defined.`;
  if (values[i] === 0) return `No parameter moves “${measure}”.`;
  const change = study.request.change ?? 0.01;
  const effect = values[i] * change;
  const name = `“${capital(elasticity.coords.parameter[i])}”`;
  const cause = `${number(Math.abs(change), "share")} ${change > 0 ? "more" : "less"}`;
  const opening = values.length > 1 ? `${name} matters most: ${cause} of it` : `${name}: ${cause} of it`;
  return `${opening} changes “${measure}” by ${signed(effect, "share")}.`;
}

function summary(study) {
  const { baseline, elasticity } = study.response;
  const measures = baseline.coords.measure;
  const unit = (name) => measureUnit(study, study.request.measures?.[name]);
  const ranked = elasticity.coords.parameter
    .map((name, i) => ({ name, value: elasticity.data[i][0] }))
    .filter(({ value }) => known(value))
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const baselines = measures.map((name, i) => figure(`${capital(name)}, in the base`, baseline.data[i], unit(name)));
  const elasticities = ranked.map(({ name, value }) => ({ label: capital(name), value: (value > 0 ? "+" : "") + plain(value), detail: "elasticity" }));
  return {
    lead: measures.slice(0, 3).map((name) => strongest(study, name)),
    figures: [...baselines, ...(measures.length === 1 ? elasticities : [])],
  };
}

function charts({ response }) {
  const field = asField(response.elasticity, "How much each assumption matters", "");
  return { main: field ? [tornadoChart(field)] : [], others: [] };
}

export default { summary, charts };
