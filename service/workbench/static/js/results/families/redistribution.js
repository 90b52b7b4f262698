/** Redistribution: where people will live if they go on moving as they do. */

import { best, known, reduce } from "../arrays.js";
import { chartFor, together } from "../charts/choose.js";
import { amount, number, yearText } from "../format.js";
import { ends, figure, figuresOf, highest, highestFigure, lastFigure, moverFigures, movers, trend } from "../sentences.js";
import { eigenvalueChart, givenMatrix, titled } from "./shared.js";

const MOST_REGIONS = 100;

const givenFlows = (answer) => givenMatrix(answer, "flows", "Migrants between regions, as given", "persons per period");

/** A (year, region) field in its last year. */
function lastYear(field) {
  const year = field?.array.coords.year.at(-1);
  return field && { ...field, year, array: reduce(field.array, ["region"], { year }) };
}

const projection = {
  more({ request, response }) {
    const wanted = !request.flows && !response.flows && response.population && request.regions.length <= MOST_REGIONS;
    return [wanted && ["projection", { outputs: ["flows"], report_years: [response.population.coords.year[0]] }]];
  },
  summary(answer) {
    const people = answer.field("population");
    const { gainer, loser } = movers(people, "region");
    return {
      lead: [
        gainer && trend(`${gainer.label} gains most: it`, gainer),
        loser && trend(`${loser.label} loses most: it`, loser),
        !gainer && !loser && trend("The population", ends(people)),
      ],
      figures: [lastFigure("All regions", ends(people)), ...moverFigures(people)],
    };
  },
  charts: (answer) => [
    titled(answer, "population", "Population of each region"),
    titled(answer, "share", "Each region's share"),
    titled(answer, "flows", "Migrants between regions") ?? givenFlows(answer),
  ],
};

const analysis = {
  summary(answer) {
    const model = answer.field("markov_equilibrium") ? "Markov" : "kinematic";
    const top = highest(answer.field(`${model.toLowerCase()}_equilibrium`));
    const halfLife = answer.response.half_life_years;
    return {
      lead: [
        top && `In the ${model} equilibrium the largest region is ${top.label}, with ${number(top.value)} people.`,
        known(halfLife) && halfLife > 0 && `In the long run the gap to the Markov equilibrium halves every ${amount(halfLife, "years")}.`,
      ],
      figures: [
        ...figuresOf(answer, { half_life_years: "Half-life" }),
        highestFigure("Highest rate of leaving", answer.field("escape_frequency")),
        highestFigure("Largest share of arrivals", answer.field("capture_cross_section")),
      ],
    };
  },
  charts: (answer) => [
    chartFor(together(answer, "Population in equilibrium", { markov_equilibrium: "Markov", kinematic_equilibrium: "Kinematic" })),
    givenFlows(answer),
    eigenvalueChart(answer),
  ],
};

const comparison = {
  summary(answer) {
    const spread = lastYear(answer.field("spread_percent"));
    const top = highest(spread);
    const where = top?.value > 0 ? `differ most on ${top.label}, by ${number(top.value, "percent")} of its starting population` : "agree on every region";
    return {
      lead: [top && `In ${yearText(spread.year)} the models ${where}.`],
      figures: [
        highestFigure("Largest spread", spread),
        figure("Spread per point of change", answer.response.regression_slope?.data.at(-1)),
        figure("Correlation of spread and change", answer.response.correlation?.data.at(-1)),
      ],
    };
  },
  charts(answer) {
    const start = { region: highest(lastYear(answer.field("spread_percent")))?.label ?? answer.request.regions?.[0] };
    return [
      chartFor(answer.field("population", { title: "Population under each model", start })),
      titled(answer, "spread_percent", "Spread between the models"),
    ];
  },
};

/** The region whose projection the merging changes most, in the last year. */
function mostChanged(answer) {
  const gaps = lastYear(answer.field("difference"));
  const all = gaps?.array.coords.region.map((region, i) => ({ region, year: gaps.year, gap: gaps.array.data[i] }));
  return best(all ?? [], ({ gap }) => Math.abs(gap));
}

const aggregation = {
  summary(answer) {
    const most = mostChanged(answer);
    if (!most) return { lead: [], figures: [] };
    const { region, year, gap } = most;
    const people = (path) => ends(answer.field(path), { region })?.last;
    const effect = Math.abs(gap) < 1e-6 ? "changes no region" : `changes ${region} most: it has ${number(Math.abs(gap))} ${gap > 0 ? "more" : "fewer"} people`;
    return {
      lead: [`Merging the regions before projecting ${effect} in ${yearText(year)}.`],
      figures: [
        figure(`${region}, projected first`, people("projected_then_merged"), "persons", 4),
        figure(`${region}, merged first`, people("merged_then_projected"), "persons", 4),
      ],
    };
  },
  charts(answer) {
    const names = { projected_then_merged: "Projected, then merged", merged_then_projected: "Merged, then projected" };
    const both = together(answer, "Population by the order of merging", names);
    return [
      titled(answer, "difference", "Difference made by merging first"),
      both && chartFor({ ...both, start: { region: mostChanged(answer)?.region ?? both.array.coords.region[0] } }),
    ];
  },
};

export default { projection, analysis, comparison, aggregation };
