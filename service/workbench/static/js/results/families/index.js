/** How each action's result is told. An action with no entry is told from its dimensions alone. */

import { everyChart } from "../charts/choose.js";
import { generalSummary } from "../sentences.js";
import cohortComponent from "./cohort-component.js";
import demoeconomic from "./demoeconomic.js";
import multiregional from "./multiregional.js";
import redistribution from "./redistribution.js";
import regionalGrowth from "./regional-growth.js";
import renewal from "./renewal.js";
import returnMigration from "./return-migration.js";

/**
 * @typedef {object} Telling What a family's module gives for each of its actions.
 * @property {(answer: Answer) => import("../sentences.js").Summary} summary
 * @property {(answer: Answer) => (import("../card.js").Chart | null)[]} charts The best first.
 * @property {(answer: Answer) => ([string, object] | false)[]} [more] Calls of `fetchMore`.
 */

const FAMILIES = {
  "cohort-component": cohortComponent,
  demoeconomic,
  multiregional,
  redistribution,
  "regional-growth": regionalGrowth,
  renewal,
  "return-migration": returnMigration,
};
const UNGUIDED_CHARTS = 4;

/** The summary and the charts of an action such as "renewal/projection", whatever its outputs. */
export function actionView(action) {
  const [family, name] = action.split("/");
  const telling = FAMILIES[family]?.[name];
  return {
    more: telling?.more,
    summary(answer) {
      const own = telling?.summary(answer) ?? { lead: [], figures: [] };
      const has = (part) => own[part].some(Boolean);
      if (has("lead") && has("figures")) return own;
      const general = generalSummary(answer);
      return { lead: (has("lead") ? own : general).lead, figures: (has("figures") ? own : general).figures };
    },
    charts(answer) {
      const main = telling?.charts(answer).filter(Boolean) ?? [];
      const others = everyChart(answer).filter(({ path }) => !main.some((chart) => chart.path === path));
      return main.length ? { main, others } : { main: others.slice(0, UNGUIDED_CHARTS), others: others.slice(UNGUIDED_CHARTS) };
    },
  };
}
