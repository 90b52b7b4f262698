/** How each study's result is told, for every family. */

import ensemble from "./ensemble.js";
import scenarios from "./scenarios.js";
import sensitivity from "./sensitivity.js";
import target from "./target.js";

export const STUDIES = { ensemble, scenarios, sensitivity, target };
