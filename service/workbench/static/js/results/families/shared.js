/** Charts and requests that more than one family uses. */

import { build, known, requestMatrix } from "../arrays.js";
import { chartFor } from "../charts/choose.js";
import { planeChart } from "../charts/plane.js";
import { asField } from "../fields.js";

const PYRAMID_YEARS = 40;
const CURVE = { points: 100, years: 200 };

/** The chart of a field under a title, if the response has it. */
export const titled = (answer, path, title, options) => chartFor(answer.field(path, { title }), options);

/** The response's eigenvalues in the complex plane. */
export const eigenvalueChart = (answer) =>
  planeChart({ title: "Eigenvalues", path: "eigenvalues", unit: answer.unit("eigenvalues"), points: answer.response.eigenvalues });

/** A heat map of one of the request's own matrices. */
export const givenMatrix = ({ request }, name, title, unit) =>
  chartFor(asField(requestMatrix(request[name], request.regions), title, unit));

/** The call that fetches people by age in enough of the reported years for a slider. */
export function agesCall({ response }) {
  const years = response.population?.coords.year;
  if (!years || response.population_by_age) return false;
  const every = Math.max(1, Math.ceil((years.length - 1) / PYRAMID_YEARS));
  const report_years = years.filter((_, i) => i % every === 0 || i === years.length - 1);
  return ["projection", { outputs: ["population_by_age"], report_years }];
}

/** The curve of a closed form, with its limit. */
export function termsChart(answer, path, title, level) {
  const terms = answer.response[path];
  if (!terms?.length) return null;
  const { start_year: start = 0, years } = answer.request;
  const times = Array.from({ length: CURVE.points + 1 }, (_, i) => (i * (years || CURVE.years)) / CURVE.points);
  const term = (t, { coefficient, power, rate, frequency, phase }) =>
    coefficient * t ** power * Math.exp(rate * t) * Math.cos(frequency * t + phase);
  const array = build(["year"], { year: times.map((t) => start + t) }, (i) => {
    const value = terms.reduce((sum, each) => sum + term(times[i], each), 0);
    return known(value) ? value : null;
  });
  return chartFor(asField(array, title, answer.unit(path)), { marks: () => ({ level }) });
}
