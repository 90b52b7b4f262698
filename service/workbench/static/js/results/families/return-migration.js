/** Return migration: how many go back, and how many residents were born elsewhere. */

import { best, known, reduce } from "../arrays.js";
import { chartFor } from "../charts/choose.js";
import { asField } from "../fields.js";
import { counted, number, plain, yearText } from "../format.js";
import { ends, figure, figuresOf, highestFigure, lastFigure, longRunGrowth, trend } from "../sentences.js";
import { eigenvalueChart, titled } from "./shared.js";

/** The long run and every flow grow with the square and the cube of the regions. */
const MOST_REGIONS = 20;
const VARYING = ["birth_rate", "death_rate", "migration_rate", "migrants"];

const variesByYear = (value) => value?.dims?.includes("year") || value?.records?.some((row) => "year" in row);
const populationName = ({ birthplace, residence }) => `Born in ${birthplace}, living in ${residence}`;

function populationCharts(answer) {
  const { request, more } = answer;
  const field = answer.field("population");
  if (!field) return [];
  const marks = ({ birthplace, residence }) => {
    const run = more.long_run?.find((each) => each.birthplace === birthplace && each.residence === residence);
    const time = known(run?.stationary_time) ? Math.round((request.start_year ?? 0) + run.stationary_time) : null;
    return { level: run?.stationary_population, time };
  };
  const start = { residence: field.array.coords.residence[0] };
  return [
    chartFor({ ...field, title: "Residents by birthplace", start }, { by: "birthplace", marks }),
    chartFor({ ...field, title: "Population of each region", array: reduce(field.array, ["year", "residence"]) }),
  ];
}

const projection = {
  more({ request, response }) {
    const year = response.population?.coords.year[0];
    if (!known(year) || request.regions.length > MOST_REGIONS) return [];
    return [
      // An analysis holds the last rates from the start, which is another path if they vary.
      !VARYING.some((name) => variesByYear(request[name])) && ["analysis", { outputs: ["long_run"] }],
      !response.migrants && ["projection", { outputs: ["migrants"], report_years: [year] }],
    ];
  },
  summary(answer) {
    const returns = ends(answer.field("migrants_by_type"), { type: "return" });
    const share = ends(answer.field("return_share"));
    const home = answer.request.regions?.[0];
    const nonNatives = ends(answer.field("non_native_share"), { residence: home });
    const residents = ends(answer.field("population"), { residence: home });
    const ofAll = share ? `: ${number(share.last, "share")} of all moves` : "";
    return {
      lead: [
        returns && `In ${yearText(returns.to)}, ${number(returns.last)} people a year return to where they were born${ofAll}.`,
        trend(`The population of ${home}`, residents),
        trend(`The share of non-natives in ${home}`, nonNatives, ["rises", "falls"]),
      ],
      figures: [
        lastFigure("Returns among all moves", share),
        lastFigure(`Non-natives in ${home}`, nonNatives),
        lastFigure(`Population of ${home}`, residents),
        lastFigure(`Second generation in ${home}`, ends(answer.field("second_generation"), { region: home })),
      ],
    };
  },
  charts(answer) {
    const [byBirthplace, byResidence] = populationCharts(answer);
    return [
      titled(answer, "migrants_by_type", "New, return and secondary moves"),
      byBirthplace,
      titled(answer, "non_native_share", "Share of residents born elsewhere"),
      byResidence,
      titled(answer, "second_generation", "Second generation"),
      titled(answer, "migrants", "Moves between regions"),
    ];
  },
};

function longRunLead(runs) {
  if (!runs) return null;
  const settling = runs.filter((run) => run.behaviour === "stationary").length;
  if (settling === runs.length) return "Every population, by birthplace and residence, tends to a limit.";
  if (!settling) return "No population, by birthplace and residence, tends to a limit.";
  return `${plain(settling)} of the ${plain(runs.length)} populations, by birthplace and residence, ${settling === 1 ? "tends" : "tend"} to a limit.`;
}

/** Where the residents of a region tend to, if those of every birthplace have a limit. */
function residentsLimit(runs, region) {
  const limits = runs?.filter((run) => run.residence === region).map((run) => run.stationary_population);
  if (!limits?.length || !limits.every((limit) => known(limit) && limit >= 0)) return null;
  const people = limits.reduce((sum, limit) => sum + limit);
  return `In the long run the population of ${region} ${people ? `settles at ${number(people)}` : "dies out"}.`;
}

function longRunChart(answer, key, title) {
  const runs = answer.response.long_run?.filter((run) => known(run[key])) ?? [];
  const array = { dims: ["population"], coords: { population: runs.map(populationName) }, data: runs.map((run) => run[key]) };
  return chartFor(asField(array, title, answer.unit(`long_run/0/${key}`)));
}

const analysis = {
  summary(answer) {
    const { long_run: runs, stable_distribution: stable, stable_after_years: after } = answer.response;
    const negative = runs?.filter((run) => !run.feasible).length;
    const slowest = best(runs ?? [], (run) => run.stationary_time);
    // The dominant eigenvalue may belong to a population that nobody ever joins.
    const rate = stable && runs ? best(runs, (run) => run.rate).rate : null;
    return {
      lead: [
        residentsLimit(runs, answer.request.regions?.[0]),
        rate > 0 ? longRunGrowth(rate) : longRunLead(runs),
        known(after) && `The growth rates agree after ${counted(after, "year")}.`,
        negative > 0 && `${counted(negative, "population")} would end below zero, so these flows cannot last.`,
      ],
      figures: [
        ...figuresOf(answer, { dominant_eigenvalue: "Dominant eigenvalue", stable_after_years: "Time to stable growth" }),
        highestFigure("Highest stable share of non-natives", answer.field("stable_non_native_share")),
        figure("Longest stationary time", slowest?.stationary_time, "years"),
      ],
    };
  },
  charts: (answer) => [
    titled(answer, "stable_non_native_share", "Share of residents born elsewhere, in the end"),
    titled(answer, "stable_distribution", "Shares of all people, in the end"),
    longRunChart(answer, "stationary_population", "Limits of the populations that settle"),
    longRunChart(answer, "stationary_time", "Time until they are stationary"),
    eigenvalueChart(answer),
  ],
};

export default { projection, analysis };
