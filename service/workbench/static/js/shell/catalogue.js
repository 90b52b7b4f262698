/** What the service offers: its families, its examples and the schemas of their actions. */

import { follow, requestSchema, responseSchema } from "../openapi.js";

/** The studies, each with the question that it answers. */
export const STUDIES = {
  scenarios: "What if?",
  target: "How much would it take?",
  sensitivity: "Which assumption matters most?",
  ensemble: "How sure is this?",
};

export const isStudy = (name) => Object.hasOwn(STUDIES, name);

/** "/v1/renewal/analysis" or "renewal/analysis" as ["renewal", "analysis"]. */
export const splitRoute = (route) => route.split("/").slice(-2);

/** A title such as "Germany (UN 2019)" as ["Germany", "UN 2019"]. */
export const splitCredit = (title) => title.match(/^(.*) \(([^()]*)\)$/)?.slice(1) ?? [title, ""];

/** Fetches the families, the examples and the OpenAPI document. */
export async function loadCatalogue(api, signal) {
  const [families, examples, openapi] = await Promise.all(
    ["v1/families", "v1/examples", "openapi.json"].map((path) => api.get(path, { signal })),
  );
  const family = (name) => families.find((entry) => entry.name === name);
  return {
    families,
    examples,
    openapi,
    family,
    resolve: (schema) => follow(openapi, schema),
    plainActions: (name) => family(name).actions.map((action) => action.name).filter((one) => !isStudy(one)),
    requestSchema: (...route) => requestSchema(openapi, route.join("/")),
    responseSchema: (...route) => responseSchema(openapi, route.join("/")),

    /** The request of the first example of an action, or undefined. */
    async exampleOf(name, action, options) {
      const found = examples.find((example) => example.route === `/v1/${name}/${action}`);
      return found && (await api.get(`v1/examples/${found.name}`, options)).request;
    },
  };
}
