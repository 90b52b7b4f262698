/** A study's measures and parameters: their units, and their names in words. */

import { Answer, unitOf } from "../fields.js";
import { labelText, lowerWords, unitText, yearText } from "../format.js";

/** One run of the action that a study repeats. */
export const runOf = ({ openapi, action, request }, response = {}, base = request.base) =>
  new Answer({
    openapi,
    action: `${action.split("/")[0]}/${request.action ?? "projection"}`,
    request: base,
    response,
  });

/** The unit of a measure. */
export function measureUnit(study, measure) {
  if (!measure) return "";
  const unit = unitOf(runOf(study).unit(measure.path.slice(1)), measure.select ?? {});
  if (!measure.per) return unit;
  const divisor = measureUnit(study, measure.per);
  if (divisor === unit) return "ratio";
  return [unit, divisor].map((part) => unitText(part) || "ratio").join(" ÷ ");
}

/** A span of age groups as the ages that it covers: groups 15 to 60, of five years, are 15 to 64. */
function agesText({ from, to }, ages) {
  const [first, next] = [ages.find((age) => age >= (from ?? 0)), ages.find((age) => age > (to ?? Infinity))];
  return next === undefined ? `aged ${first} and over` : `aged ${first} to ${next - 1}`;
}

function selectionText(dim, wanted, ages) {
  if (Array.isArray(wanted)) return wanted.map((label) => selectionText(dim, label)).join(" and ");
  if (typeof wanted === "object") {
    if (dim === "age" && ages?.every(Number.isInteger)) return agesText(wanted, ages);
    const bounds = ["from", "to"]
      .filter((end) => (wanted?.[end] ?? null) !== null)
      .map((end) => `${end} ${wanted[end]}`);
    return `${dim === "age" ? "age groups" : `${dim}s`} ${bounds.join(" ")}`;
  }
  if (dim === "year") return yearText(Number(wanted));
  const prefix = {
    origin: "from ",
    destination: "to ",
    birthplace: "born in ",
    residence: "living in ",
    age: "age ",
  }[dim] ?? "";
  return prefix + labelText(dim, wanted);
}

/**
 * Selected cells in words, in brackets after a space: " (Coast, 2075)". Empty if there are none.
 */
export function selection(select, ages) {
  const parts = Object.entries(select ?? {}).map(([dim, wanted]) => selectionText(dim, wanted, ages));
  return parts.length ? ` (${parts.join(", ")})` : "";
}

/** A measure or a parameter in words: "population (Coast, 2075)". `ages` are its array's, if known. */
export function pointerText({ path, select, per }, ages) {
  const name = lowerWords(path.split("/").findLast((key) => !/^\d*$/.test(key)) ?? "value");
  return name + selection(select, ages) + (per ? ` per ${pointerText(per, per.path === path ? ages : undefined)}` : "");
}
