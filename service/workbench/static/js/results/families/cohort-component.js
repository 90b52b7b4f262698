/** The cohort-component method: people by region, sex and age. */

import { isLabelled, known, length, reduce, total } from "../arrays.js";
import { chartFor } from "../charts/choose.js";
import { asField, unitOf } from "../fields.js";
import { counted, number } from "../format.js";
import { changeFigure, ends, figure, figuresOf, lastFigure, longRunGrowth, moverFigures, trend } from "../sentences.js";
import { givenMatrix, titled } from "./shared.js";

const OLD = 65;

/** The share of people aged 65 or more, if an age group starts there. */
function oldShare(field) {
  if (!field?.array.coords.age.includes(OLD)) return null;
  const [all, old] = [ends(field), ends(field, { age: { from: OLD } })];
  if (!(all?.last > 0)) return null;
  return { ...all, unit: "share", first: all.first > 0 ? old.first / all.first : null, last: old.last / all.last };
}

/** An indicator, where there is one region: those of several cannot be added up. */
function indicator(answer, name) {
  const field = answer.field("indicators");
  if (!field || length(field.array, "region") > 1) return null;
  return ends({ ...field, unit: unitOf("", { indicator: name }) }, { indicator: name });
}

/** People by year and region, from whichever field has them. */
function totals(answer) {
  const people = answer.field("total") ?? answer.field("population");
  return people && { ...people, array: reduce(people.array, ["year", "region"]) };
}

const projection = {
  summary(answer) {
    const people = totals(answer);
    return {
      lead: [trend("The population", ends(people))],
      figures: [
        changeFigure(ends(people)),
        lastFigure("Aged 65 or more", oldShare(answer.field("population"))),
        lastFigure("Median age", indicator(answer, "median_age")),
        ...moverFigures(people),
        lastFigure("Households", ends(answer.field("households"))),
        lastFigure("Labour force", ends(answer.field("labour_force"))),
      ],
    };
  },
  charts(answer) {
    const [people, byAge] = [totals(answer), answer.field("population", { title: "Population by age and sex" })];
    const groups = byAge && length(byAge.array, "group") > 1 && reduce(byAge.array, ["year", "region", "group"]);
    return [
      people && chartFor({ ...people, title: length(people.array, "region") > 1 ? "Population of each region" : "Population" }),
      chartFor(byAge),
      titled(answer, "components", "Components of change"),
      groups && chartFor(asField(groups, "Population of each group", "persons"), { by: "group" }),
      titled(answer, "indicators", "Ageing, fertility and life expectancy"),
      givenMatrix(answer, "destination_share", "Where those who leave go, as given", "share"),
    ];
  },
};

const analysis = {
  summary(answer) {
    const { intrinsic_growth_rate: rate, stationary_population: stationary } = answer.response;
    const sustained = stationary ? total(stationary) : null;
    return {
      lead: [
        longRunGrowth(rate, "a population closed to the outside world"),
        known(sustained) && `Constant migration from outside would sustain ${number(sustained)} people.`,
      ],
      figures: [
        ...figuresOf(answer, { intrinsic_growth_rate: "Intrinsic growth rate", net_reproduction: "Net reproduction", momentum: "Momentum" }),
        figure("Stationary population", sustained, "persons"),
      ],
    };
  },
  charts: (answer) => [
    chartFor(answer.field("stable_distribution", { title: "The stable age distribution", additive: true })),
    titled(answer, "stationary_population", "The population that migration would sustain"),
    titled(answer, "reproductive_value", "Reproductive value by age"),
  ],
};

const rates = {
  summary({ response: { request } }) {
    const people = isLabelled(request.population) ? total(request.population) : null;
    const scope = `${counted(request.regions.length, "region")} and ${counted(request.ages.length, "age group")}`;
    return {
      lead: [`The counts give rates for ${scope}, ready for a projection.`],
      figures: [figure("Starting population", people, "persons"), { label: "Starting year", value: String(request.start_year ?? 0) }],
    };
  },
  charts(answer) {
    const chart = (name, title, unit) => chartFor(answer.field(`request/${name}`, { title, unit }));
    return [
      chart("population", "Starting population", "persons"),
      chart("death_rate", "Death rates", "per person per year"),
      chart("fertility", "Fertility", "children per woman per year"),
      chart("immigration", "Immigration", "persons per step"),
      chart("migration_probability", "Chance of moving between regions in a step", "share"),
    ];
  },
};

export default { projection, analysis, rates };
