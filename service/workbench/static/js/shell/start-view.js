/** The first view: a question for each family, the user's drafts and every example. */

import { fill, h } from "../dom.js";
import { inWords } from "../text.js";
import { splitCredit, splitRoute } from "./catalogue.js";
import { drafts } from "./drafts.js";
import { openButton } from "./request-files.js";

/** Each question, what its example shows, and the example. */
const QUESTIONS = [
  ["How many people, and how old?", "Germany by age and sex, from 2020 to 2050.", "germany-2050"],
  ["Where will people live?", "Four regions, if this year's moves go on for 50 years.", "four-regions-markov"],
  ["How many will return?", "Britain's natives abroad and its newcomers, from 1971.", "britain-regime-4"],
  ["How much immigration holds us steady?", "What keeps Germany's working ages at their size.", "germany-working-age-target"],
  ["Where does constant immigration lead?", "Germany's women, with 72,000 arriving a year.", "germany-immigration"],
  ["How many will new jobs bring?", "A region whose jobs draw migrants, who make more jobs.", "birg-table-4"],
  ["How fast will the city grow?", "A steady flow from the country to the city.", "urbanisation-keyfitz"],
  ["Where will children be born?", "A century of births in town and country.", "town-and-country-projection"],
];

/** Fills `container` with the start view. */
export function startView(container, catalogue) {
  const examplesOf = (family) => catalogue.examples.filter(({ route }) => splitRoute(route)[0] === family.name);

  fill(container, h("div", { class: "start" },
    h("header", {},
      h("h1", { tabindex: -1 }, "What would you like to know?"),
      h("p", {}, "Each question opens a worked population projection and runs it. Then put in your own figures.")),
    h("ul", { class: "questions" },
      QUESTIONS.map((entry) => question(catalogue, ...entry)),
      h("li", { class: "own-file" },
        h("strong", {}, "Have a request already?"),
        h("span", {}, "Drop a workbook or a saved request on this page."),
        openButton(catalogue, "Choose a file…"))),
    draftList(catalogue, () => startView(container, catalogue)),
    h("section", {},
      h("h2", {}, "All examples"),
      h("div", { class: "card rows" }, catalogue.families.map((family) => exampleList(family, examplesOf(family)))))));
}

function question(catalogue, text, about, name) {
  const { route } = catalogue.examples.find((example) => example.name === name);
  const family = catalogue.family(splitRoute(route)[0]);
  return h("li", {}, h("a", { class: "card question", href: `#/${name}` },
    h("strong", {}, text), h("span", {}, about), h("span", { class: "eyebrow" }, family.title)));
}

function draftList(catalogue, refresh) {
  const row = (draft) => h("li", {},
    h("a", { href: `#/${draft.id}` }, splitCredit(draft.title)[0]),
    h("span", { class: "hint" }, catalogue.family(draft.family)?.title),
    h("button", {
      class: "quiet",
      "aria-label": `Discard ${draft.title}`,
      onclick: () => drafts.discard(draft, "The draft is discarded.", () => location.hash.length <= 2 && refresh()),
    }, "Discard"));
  return drafts.all().length > 0 &&
    h("section", {}, h("h2", {}, "Your drafts"), h("ul", { class: "card rows draft-list" }, drafts.all().map(row)));
}

function exampleList(family, examples) {
  const row = ({ name, title, route }) => {
    const [text, credit] = splitCredit(title);
    return h("li", {},
      h("span", { class: "hint" }, inWords(splitRoute(route)[1])),
      h("span", {}, h("a", { href: `#/${name}` }, text), " ", h("span", { class: "hint" }, credit)));
  };
  return h("details", { class: "family" },
    h("summary", {}, h("strong", {}, family.title), " ", h("span", { class: "hint" }, `${examples.length} examples`)),
    h("p", {}, family.description),
    h("ul", {}, examples.map(row)),
    h("p", { class: "hint" }, family.source));
}
