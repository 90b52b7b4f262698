/** Multiregional demography: life tables, births and stable growth in several regions. */

import { reduce } from "../arrays.js";
import { chartFor, together } from "../charts/choose.js";
import { planeChart, withConjugates } from "../charts/plane.js";
import { asField } from "../fields.js";
import { number } from "../format.js";
import { ends, figuresOf, highest, highestFigure, lastFigure, longRunGrowth, moverFigures, rangeText, trend } from "../sentences.js";
import { agesCall, titled } from "./shared.js";

const MOST_REGIONS = 40;

const lifeTable = {
  summary(answer) {
    const lived = answer.field("life_expectancy")?.array;
    if (!lived) return { lead: [], figures: [] };
    const lives = asField(reduce(lived, ["birthplace"]), "", "years");
    const elsewhere = lives.array.data.map((years, i) => 1 - lived.data[i][i] / years);
    const away = elsewhere.length > 1 ? asField({ ...lives.array, data: elsewhere }, "", "share") : null;
    return {
      lead: [`Life expectancy at birth is ${rangeText(lives)}.`, away && `The part of life spent outside the region of birth is ${rangeText(away)}.`],
      figures: [
        highestFigure(away ? "Longest life, by birthplace" : "Life expectancy", lives),
        away && highestFigure("Shortest life, by birthplace", lives, -1),
        highestFigure("Most of life spent elsewhere", away),
      ],
    };
  },
  charts: (answer) => [
    titled(answer, "life_expectancy", "Years lived in each region, by birthplace"),
    titled(answer, "survivors", "Survivors of a birth, by where they live"),
    titled(answer, "remaining_life_expectancy", "Years of life left, by age and region"),
  ],
};

const projection = {
  more: (answer) => [answer.request.regions.length <= MOST_REGIONS && agesCall(answer)],
  summary(answer) {
    const [women, births] = [answer.field("population"), answer.field("births")];
    return {
      lead: [trend("The number of women", ends(women)) ?? trend("The number of births", ends(births)), longRunGrowth(answer.response.intrinsic_growth_rate)],
      figures: [
        lastFigure("Women", ends(women)),
        lastFigure("Births", ends(births)),
        ...figuresOf(answer, { intrinsic_growth_rate: "Intrinsic growth rate" }),
        ...moverFigures(women ?? births),
      ],
    };
  },
  charts: (answer) => [
    titled(answer, "population", "Women in each region"),
    titled(answer, "births", "Births of girls", { asymptote: answer.field("asymptotic_births") }),
    chartFor(answer.field("population_by_age", { title: "Women by age", who: "Women" })),
  ],
};

const analysis = {
  summary(answer) {
    const [shares, what] = answer.field("stable_shares") ? ["stable_shares", "women"] : ["stable_births", "births"];
    const top = answer.request.regions?.length > 1 && highest(answer.field(shares));
    return {
      lead: [longRunGrowth(answer.response.intrinsic_growth_rate), top && `${top.label} ends with the largest share of ${what}, ${number(top.value, "share")}.`],
      figures: [
        ...figuresOf(answer, { intrinsic_growth_rate: "Intrinsic growth rate" }),
        highestFigure("Highest net reproduction", answer.field("regional_net_reproduction")),
        highestFigure("Longest generation", answer.field("generation_length")),
      ],
    };
  },
  charts(answer) {
    const { real_roots: reals, complex_roots: roots, intrinsic_growth_rate: rate } = answer.response;
    const points = withConjugates(reals ?? [rate], roots);
    return [
      chartFor(together(answer, "Each region's share, in the end", { stable_shares: "Women", stable_births: "Births" })),
      titled(answer, "net_reproduction", "A girl's daughters, by where they are born"),
      points.length > 1 && planeChart({ title: "Roots of the characteristic equation", path: "complex_roots", unit: "per year", points }),
      chartFor(answer.field("stable_distribution", { title: "Women by age, in the end", additive: true })),
    ];
  },
};

const inference = {
  summary(answer) {
    const growth = answer.field("growth_rate");
    return {
      lead: [growth && `The age distribution points to a growth rate ${rangeText(growth).replace(/^(?!between)/, "of ")}.`],
      figures: [
        highestFigure("Highest growth rate", growth),
        highestFigure("Highest birth rate", answer.field("birth_rate")),
        highestFigure("Poorest fit (R²)", answer.field("r_squared"), -1),
      ],
    };
  },
  charts: (answer) => [titled(answer, "growth_rate", "Implied growth rate"), titled(answer, "birth_rate", "Implied birth rate")],
};

export default { "life-table": lifeTable, projection, analysis, inference };
