/** Regional growth: how the regions' shares shift, as in urbanisation. */

import { chartFor, together } from "../charts/choose.js";
import { changeFigure, ends, figuresOf, highest, highestFigure, lastFigure, longRunGrowth, moverFigures, movers, trend } from "../sentences.js";
import { eigenvalueChart, titled } from "./shared.js";

const projection = {
  summary(answer) {
    const people = answer.field("population");
    const { gainer } = movers(answer.field("share"), "region");
    return {
      lead: [gainer && trend(`The share living in ${gainer.label}`, gainer, ["rises", "falls"]), trend("The whole population", ends(people))],
      figures: [lastFigure("All regions", ends(people)), changeFigure(ends(people)), ...moverFigures(people)],
    };
  },
  charts: (answer) => [
    titled(answer, "share", "Each region's share"),
    titled(answer, "population", "Population of each region"),
    titled(answer, "net_migration", "Net migration"),
  ],
};

const analysis = {
  summary(answer) {
    const { long_run_shares: shares, equilibrium_shares: equilibrium, equilibrium_is_stable: stable } = answer.response;
    const top = highest(answer.field("long_run_shares"));
    return {
      lead: [
        top ? `In the end ${top.label} has the largest share of the population, ${top.text}.` : shares === null && "The regions' shares do not settle from this start.",
        longRunGrowth(answer.response.long_run_growth_rate),
        equilibrium && stable !== undefined && `The equilibrium is ${stable ? "stable: shares near it move" : "not stable: shares near it need not move"} back to it.`,
      ],
      figures: [
        highestFigure("Largest share in equilibrium", answer.field("equilibrium_shares")),
        ...figuresOf(answer, { long_run_growth_rate: "Long-run growth rate" }),
      ],
    };
  },
  charts: (answer) => [
    chartFor(together(answer, "Each region's share in the long run", { long_run_shares: "From this start", equilibrium_shares: "In equilibrium" })),
    eigenvalueChart(answer),
  ],
};

export default { projection, analysis };
