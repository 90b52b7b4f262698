/** Finding schemas in the OpenAPI document. An action is written as "renewal/projection". */

import { dig, keysOf } from "./json.js";

/** What a schema's `$ref` names, or the schema itself if it has none. */
export const follow = (openapi, schema) => (schema?.$ref ? dig(openapi, keysOf(schema.$ref)) : schema);

const operation = (openapi, action) => openapi.paths[`/v1/${action}`]?.post;
const schemaOf = (openapi, body) => follow(openapi, body?.content["application/json"].schema);

/** The schema of an action's request; undefined if the document lacks the action. */
export const requestSchema = (openapi, action) => schemaOf(openapi, operation(openapi, action)?.requestBody);

/** The same for its response. */
export const responseSchema = (openapi, action) => schemaOf(openapi, operation(openapi, action)?.responses[200]);
