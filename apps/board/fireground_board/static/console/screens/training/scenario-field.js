// Choosing a scenario: a built-in one, or a file.

import { request } from "../../../shared/api.js";
import { textField } from "../../../shared/forms.js";
import { fileIn, selectField } from "../../parts/fields.js";
import { minutes } from "../../parts/times.js";

/** @type {() => Promise<Api.ScenarioSummary[]>} */
export const fetchScenarios = async () => (await request("/v1/scenarios")).scenarios;

/** @param {Api.ScenarioSummary[]} builtIn */
export const scenarioFields = (builtIn) => [
  selectField(
    "Scenario",
    "scenario",
    builtIn.map(({ title, seconds }, index) => [String(index), `${title} (${minutes(seconds)})`]),
  ),
  textField("Or a scenario file of your own", "file", { type: "file", accept: ".yaml,.yml,.json" }),
];

/**
 * @param {Api.ScenarioSummary[]} builtIn @param {Record<string, string>} values @param {HTMLFormElement} form
 * @returns {Promise<Api.ScenarioSummary>}
 */
export async function scenarioIn(builtIn, values, form) {
  const file = fileIn(form);
  return file ? request("/v1/scenarios/summary", { method: "POST", body: file }) : builtIn[Number(values.scenario)];
}
