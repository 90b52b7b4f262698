/** Numbers, units, years and names as a reader would write them. */

import { capital, inWords } from "../text.js";
import { known } from "./arrays.js";

const SCALES = [[1e12, " trillion"], [1e9, " billion"], [1e6, " million"]];
const CODED = new Set(["component", "indicator", "model", "sex", "type"]);
const WORDS = new Map(Object.entries({
  cida: "Cumulative inertia (CIDA)",
  external_net: "Net migration from outside",
  half_life_years: "Half-life",
  internal_in: "From other regions",
  internal_out: "To other regions",
  life_expectancy_female: "Life expectancy of women",
  life_expectancy_male: "Life expectancy of men",
  max_growth_percent: "Largest change",
  modified_markov: "Modified Markov",
  non_economic_migrants: "Non-economic migrants",
  non_native_share: "Share of non-natives",
  old_age_dependency: "Old-age dependency",
  r_squared: "Fit (R²)",
  spread_percent: "Spread between the models",
  stable_after_years: "Time to stable growth",
  stable_non_native_share: "Stable share of non-natives",
  total: "Total population",
}));

/** A field's or a dimension's name in plain words. */
export const words = (name) => WORDS.get(name) ?? inWords(name);

/** The same, for the middle of a sentence. */
export const lowerWords = (name) => words(name).replace(/^./, (letter) => letter.toLowerCase());

/** A label of a dimension. The API's own codes become words; a user's labels stay as they are. */
export const labelText = (dim, label) => (CODED.has(dim) ? words(label) : String(label));

/** A year in a sentence: "2050", or "year 50" on a scale that is no calendar. */
export const yearText = (year) => `${Math.abs(year) < 1000 ? "year " : ""}${+year.toFixed(2)}`;

/** A count with its noun: "1 region", "378 regions". */
export const counted = (count, noun) => `${plain(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A number to so many significant digits, but never without its whole digits. */
export function plain(value, digits = 3) {
  const magnitude = Math.abs(value);
  const text =
    magnitude !== 0 && (magnitude < 1e-6 || magnitude >= 1e15)
      ? magnitude.toExponential(digits - 1).replace(/\.?0+e/, "e")
      : magnitude.toLocaleString("en-GB", {
          maximumSignificantDigits: Math.max(digits, Math.floor(Math.log10(magnitude)) + 1),
        });
  return (value < 0 ? "−" : "") + text;
}

/** Whether numbers in a unit are shown multiplied by 100. */
export const inPercent = (unit) => /^(share|per year$|per person per)/.test(unit);

/** A number without its unit's words: "2.31 million", "7.2%". */
export function number(value, unit = "", digits = 3) {
  if (!known(value)) return "not defined";
  if (inPercent(unit)) return `${plain(value * 100, digits)}%`;
  if (unit.startsWith("percent")) return `${plain(value, digits)}%`;
  const [scale, name] = SCALES.find(([least]) => Math.abs(+value.toPrecision(digits)) >= least) ?? [];
  if (!scale || Math.abs(value) >= 1e15) return plain(value, digits);
  return plain(value / scale, digits) + name;
}

/** The words that follow such a number. */
export function unitText(unit = "") {
  if (/^(share|none|that of|ratio)/.test(unit)) return "";
  return unit.replace(/^percent /, "").replace(/^per person /, "");
}

/** A number with its unit: "2.31 million persons", "0.8% per year". */
export const amount = (value, unit, digits) =>
  known(value) ? `${number(value, unit, digits)} ${unitText(unit)}`.trim() : number(value);

/** The fewest digits, from 3 to 7, that tell two numbers apart. */
export const digitsBetween = (a, b, unit) =>
  [3, 4, 5, 6, 7].find((digits) => number(a, unit, digits) !== number(b, unit, digits)) ?? 3;

/** Whether two numbers differ by no more than rounding. */
export const same = (a, b) => Math.abs(a - b) <= 1e-7 * Math.max(Math.abs(a), Math.abs(b));

/** A change with its sign: "+1.2 million". */
export const signed = (value, unit, digits) => (value > 0 ? "+" : "") + number(value, unit, digits);

/** An axis title that gives the unit. */
export function axisTitle(unit = "") {
  if (unit.startsWith("share")) return "Share (%)";
  if (inPercent(unit)) return `Per cent ${unitText(unit)}`;
  if (unit === "ratio") return "Ratio";
  return capital(unit.startsWith("percent") ? `% ${unitText(unit)}` : unitText(unit) || "value (no unit)");
}
