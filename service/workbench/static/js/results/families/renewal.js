/** Renewal with immigration: what a flow of immigrants does to women and their births. */

import { known } from "../arrays.js";
import { chartFor } from "../charts/choose.js";
import { planeChart, withConjugates } from "../charts/plane.js";
import { number } from "../format.js";
import { ends, figure, figuresOf, lastFigure, longRunGrowth, trend } from "../sentences.js";
import { agesCall, termsChart, titled } from "./shared.js";

const NEAR = 0.01;

/** The reported year from which a series stays near its asymptote, unless that is the first or none. */
function settlingYear(field, asymptote) {
  if (!asymptote) return null;
  const path = asymptote.array.data;
  const lastApart = field.array.data.findLastIndex((value, i) => !(Math.abs(value - path[i]) <= NEAR * Math.abs(path[i])));
  return lastApart >= 0 && lastApart < path.length - 2 ? field.array.coords.year[lastApart + 1] : null;
}

function approachChart(answer, path, title) {
  const [field, asymptote] = [answer.field(path, { title }), answer.field(`asymptotic_${path}`)];
  const marks = () => ({ level: answer.more[`stationary_${path}`], time: settlingYear(field, asymptote), timeName: "Within 1% of the path from" });
  return chartFor(field, { asymptote, marks });
}

function limitText(limit) {
  if (!known(limit)) return null;
  return limit === 0 ? "In the long run the population dies out." : `In the long run the population settles at ${number(limit)} women.`;
}

const projection = {
  more: (answer) => [["analysis", { outputs: ["stationary_population", "stationary_births"], roots: undefined }], agesCall(answer)],
  summary(answer) {
    const [women, births] = [ends(answer.field("population")), ends(answer.field("births"))];
    const limit = answer.more.stationary_population;
    return {
      lead: [trend("The number of women", women) ?? trend("The number of births", births), limitText(limit)],
      figures: [
        lastFigure("Women", women),
        lastFigure("Births", births),
        lastFigure("Immigrants alive", ends(answer.field("immigrant_population"))),
        figure("Women in the long run", limit, "persons"),
      ],
    };
  },
  charts: (answer) => [
    approachChart(answer, "population", "Women"),
    approachChart(answer, "births", "Births of girls"),
    chartFor(answer.field("population_by_age", { title: "Women by age", who: "Women", closed: true })),
    answer.field("immigrant_population")?.array.data.some(Boolean) && titled(answer, "immigrant_population", "First-generation immigrants"),
  ],
};

const analysis = {
  summary(answer) {
    const { stationary_population: limit, net_reproduction_rate: daughters, intrinsic_growth_rate: rate } = answer.response;
    const unbounded = limit === null && (rate > 0 ? longRunGrowth(rate) : "The population has no limit: it grows for ever.");
    const level = Math.abs(daughters - 1) < 1e-9 ? "exactly at" : daughters < 1 ? "below" : "above";
    return {
      lead: [limitText(limit) ?? unbounded, known(daughters) && `Fertility is ${level} replacement: net reproduction is ${number(daughters, "", 4)}.`],
      figures: figuresOf(answer, {
        stationary_population: "Stationary population",
        stationary_births: "Stationary births",
        net_reproduction_rate: "Net reproduction",
        intrinsic_growth_rate: "Growth without immigration",
        generation_length: "Length of a generation",
        life_expectancy: "Life expectancy",
      }),
    };
  },
  charts(answer) {
    const { stationary_population: limit, intrinsic_growth_rate: rate, complex_roots: roots } = answer.response;
    return [
      termsChart(answer, "population_terms", "The long-run path of the population", limit),
      titled(answer, "limiting_age_distribution", "Women by single year of age, in the end"),
      roots?.length && planeChart({ title: "Roots of Lotka's equation", path: "complex_roots", unit: "per year", points: withConjugates([rate], roots) }),
    ];
  },
};

export default { projection, analysis };
