/** The demoeconomic model: how jobs and migration drive each other in one region. */

import { known } from "../arrays.js";
import { chartFor, together } from "../charts/choose.js";
import { number } from "../format.js";
import { ends, figuresOf, lastFigure, longRunGrowth, trend } from "../sentences.js";
import { termsChart } from "./shared.js";

function longRun(answer) {
  const [limit, rate] = [answer.value("stationary_population"), answer.value("long_run_growth_rate")];
  if (limit === 0) return "In the long run the population dies out.";
  if (known(limit)) return `In the long run the population tends to ${number(limit)}${limit < 0 ? ", which is below zero" : ""}.`;
  if (!known(rate)) return null;
  // The terms fall by rate and power, so the first one wins in the end.
  const leader = answer.value("population_terms")?.[0];
  if (!leader) return `In the long run the growth rate tends to ${number(rate, "share")} a year.`;
  if (leader.coefficient < 0) return "In the long run the population falls below zero, so these trends cannot last.";
  return rate > 0 ? longRunGrowth(rate) : "The population has no limit, though its growth rate tends to zero.";
}

const projection = {
  more: () => [["analysis", { outputs: undefined }]],
  summary(answer) {
    const span = (path) => ends(answer.field(path));
    return {
      lead: [trend("The population", span("population")), trend("The number of jobs", span("jobs")), longRun(answer)],
      figures: [
        lastFigure("Population", span("population")),
        lastFigure("Jobs", span("jobs")),
        lastFigure("Effect of migration", span("migration_effect")),
        lastFigure("Growth rate", span("growth_rate")),
      ],
    };
  },
  charts(answer) {
    const marks = ({ series }) => (series === "Natural increase alone" ? {} : { level: answer.more.stationary_population });
    return [
      chartFor(together(answer, "Population", { population: "With migration", natural_population: "Natural increase alone" }), answer.response.population && { marks }),
      chartFor(together(answer, "Jobs", { jobs: "All jobs", basic_jobs: "Basic", nonbasic_jobs: "Nonbasic" })),
      chartFor(together(answer, "Migration", { in_migrants: "Arrivals", out_migrants: "Departures", restriction: "Kept out" })),
    ];
  },
};

const analysis = {
  summary: (answer) => ({
    lead: [longRun(answer)],
    figures: figuresOf(answer, {
      stationary_population: "Stationary population",
      long_run_growth_rate: "Long-run growth rate",
      feedback: "Net migration per extra resident",
    }),
  }),
  charts: (answer) => [termsChart(answer, "population_terms", "Population", answer.response.stationary_population)],
};

export default { projection, analysis };
