/** An ensemble: how sure the result is. */

import { capital } from "../../text.js";
import { known, total } from "../arrays.js";
import { bands, fanChart } from "../charts/fan.js";
import { asField, unitOf } from "../fields.js";
import { amount, digitsBetween, number, plain, same } from "../format.js";
import { figure } from "../sentences.js";
import { measureUnit, selection } from "./measures.js";

/** One cell of a measure: the last year, and the first label of whatever else it keeps. */
function oneCell(study, name) {
  const { quantiles, mean } = study.response.measures[name];
  const kept = quantiles.dims.filter((dim) => dim !== "quantile");
  const select = Object.fromEntries(
    kept.map((dim) => [dim, quantiles.coords[dim].at(dim === "year" ? -1 : 0)]),
  );
  return {
    subject: `“${name}”${selection(select)}`,
    unit: unitOf(measureUnit(study, study.request.measures?.[name]), select),
    mean: mean?.dims ? total(mean, select) : mean,
    at: (quantile) => (known(quantile) ? total(quantiles, { ...select, quantile }) : null),
    ...bands(quantiles.coords.quantile),
  };
}

function sentence({ subject, unit, mean, at, pairs }) {
  const [low, high] = pairs[0]?.map(at) ?? [];
  if (!known(low) || !known(high)) {
    return `The mean of ${subject} over the draws is ${amount(mean, unit)}.`;
  }
  const share = number(pairs[0][1] - pairs[0][0], "share");
  const digits = digitsBetween(low, high, unit);
  const range = same(low, high)
    ? `at ${amount(high, unit)}`
    : `between ${number(low, unit, digits)} and ${amount(high, unit, digits)}`;
  return `${share} of the draws put ${subject} ${range}.`;
}

function summary(study) {
  const { measures, draws, failed_draws: failed } = study.response;
  const cells = Object.keys(measures).slice(0, 3).map((name) => oneCell(study, name));
  const [{ unit, mean, at, middle }] = cells;
  return {
    lead: cells.map(sentence),
    figures: [
      middle === 0.5 && figure("Median", at(middle), unit, 4),
      figure("Mean", mean, unit, 4),
      {
        label: "Draws",
        value: plain(draws),
        detail: failed ? `${plain(failed)} failed and left out` : "none failed",
      },
    ],
  };
}

function charts(study) {
  const main = Object.entries(study.response.measures).flatMap(([name, { quantiles, mean }]) => {
    const field = asField(
      quantiles,
      capital(name),
      measureUnit(study, study.request.measures?.[name]),
    );
    return field ? [fanChart(field, mean)] : [];
  });
  return { main, others: [] };
}

export default { summary, charts };
