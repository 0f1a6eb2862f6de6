// Editing a profile's text, with the check's messages beside their lines, and trying it on a scenario.

import { request } from "../../../shared/api.js";
import { button, h, toNodes } from "../../../shared/dom.js";
import { saveFile } from "../../../shared/download.js";
import { tabStorage } from "../../../shared/storage.js";
import { plural } from "../../../shared/wording.js";
import { agencyPath, chosenAgency } from "../../agency.js";
import { confirmFirst, openForm } from "../../parts/dialog.js";
import { heading, problem, section, table } from "../../parts/page.js";
import { minutes } from "../../parts/times.js";
import { describeScore, scorecard } from "../review/scorecard.js";
import { fetchScenarios, scenarioFields, scenarioIn } from "./scenario-field.js";

const CHECK_AFTER_MS = 400;

/** The last trial, which stays below the editor while the text is changed. @type {{path: string, title: string, trial: Api.ScenarioTrial} | undefined} */
let lastTrial;

/** @param {string} name */
export async function profileEditor(name) {
  const path = agencyPath(`profiles/${encodeURIComponent(name)}`);
  /** @type {[Api.ProfileText, Api.ScenarioSummary[]]} */
  const [saved, scenarios] = await Promise.all([request(`${path}/text`), fetchScenarios()]);
  // The draft outlives a reload, a visit to another screen and an expired sign-in.
  const draftKey = `draft${path}`;
  /** @type {Api.ProfileText} */
  const draft = tabStorage.load(draftKey) ?? saved;
  const area = /** @type {HTMLTextAreaElement} */ (
    h("textarea", { "aria-label": "Profile", spellcheck: false, wrap: "off" }, draft.text)
  );
  const [numbers, messages] = [h("div.numbers", { "aria-hidden": true }), h("div.stack", { "aria-live": "polite" })];
  let timer = 0;

  /** @param {Api.Finding[]} marked */
  const numberLines = (marked) => {
    const lines = area.value.split("\n");
    area.rows = lines.length + 1;
    numbers.replaceChildren(
      ...lines.map((_, index) =>
        h("div", { classes: { marked: marked.some(({ line }) => line === index + 1) } }, index + 1),
      ),
    );
  };
  const check = async () => {
    const text = area.value;
    /** @type {Api.ProfileCheck | Error} */
    const result = await request(`${path}/check`, { method: "POST", body: new Blob([text]) }).catch((error) => error);
    if (text !== area.value) return;
    if (result instanceof Error) return messages.replaceChildren(problem(result));
    numberLines([...result.errors, ...result.warnings]);
    messages.replaceChildren(...toNodes(describeCheck(result, (line) => selectLine(area, numbers, line))));
  };
  area.oninput = () => {
    tabStorage.save(draftKey, { ...draft, text: area.value });
    numberLines([]);
    clearTimeout(timer);
    timer = setTimeout(check, CHECK_AFTER_MS);
  };
  numberLines([]);
  check();

  const tryIt = () =>
    openForm(
      "Try it on a scenario",
      "Play",
      async (values, form) => {
        const { title, scenario } = await scenarioIn(scenarios, values, form);
        lastTrial = {
          path,
          title,
          trial: await request(`${path}/trials`, {
            method: "POST",
            body: { scenario, profile: area.value },
            timeout: 60_000,
          }),
        };
        return "The scenario has been played. Its result is below the editor.";
      },
      scenarioFields(scenarios),
    );
  const save = async () => {
    const isInUse = name === chosenAgency()?.profile;
    const latest = await request(`${path}/text`).catch(() => saved);
    const warning = [
      latest.version !== draft.version &&
        "Someone has changed this profile since you began, and their changes will be replaced.",
      isInUse
        ? "The agency's next incident will run by this text."
        : "The agency does not use this profile until an admin chooses it.",
    ];
    confirmFirst(`Save ${name}`, warning.filter(Boolean).join(" "), "Save", async () => {
      await request(path, { method: "PUT", body: new Blob([area.value]) });
      tabStorage.remove(draftKey);
      return `Saved ${name}.`;
    });
  };
  const discard = () =>
    confirmFirst("Discard the changes", "The editor goes back to the saved text.", "Discard", async () =>
      tabStorage.remove(draftKey),
    );
  return [
    heading(
      `Edit ${name}`,
      "Nothing changes until you save.",
      button("Try it", tryIt),
      button("Save", save, ".main"),
      button("Download", () => saveFile(new Blob([area.value]), `${name}.yaml`)),
      button("Discard", discard),
    ),
    h("div.editing", h("div.editor", numbers, area), section("Check", null, messages)),
    lastTrial?.path === path && describeTrial(lastTrial),
  ];
}

/** @param {Api.ProfileCheck} result @param {(line: number) => void} onPress */
function describeCheck({ errors, warnings }, onPress) {
  /** @param {Api.Finding} message */
  const describe = ({ line, message }) =>
    h(
      "p",
      button(`Line ${line}`, () => onPress(line), ".link"),
      " ",
      message,
    );
  return [
    errors.length ? h("p.bad", `${plural(errors.length, "error")}. It cannot be saved.`) : h("p.good", "It is valid."),
    errors.map(describe),
    warnings.length > 0 && h("p", h("span.flag", plural(warnings.length, "warning"))),
    warnings.map(describe),
  ];
}

/** @param {HTMLTextAreaElement} area @param {HTMLElement} numbers @param {number} line */
function selectLine(area, numbers, line) {
  const lines = area.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
  area.focus({ preventScroll: true });
  area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  numbers.children[line - 1]?.scrollIntoView({ block: "center" });
}

/** @param {{title: string, trial: Api.ScenarioTrial}} played */
function describeTrial({ title, trial: { analysis, refused } }) {
  /** @param {string} moment */
  const elapsed = (moment) => minutes((Date.parse(moment) - Date.parse(analysis.opened_at)) / 1000);
  return h(
    "div.columns",
    section(
      `Trial: ${title}`,
      null,
      refused.map((text) => h("p.problem", `Refused: ${text}`)),
      table(analysis.timeline, { At: ({ at }) => elapsed(at), Entry: ({ text }) => text }, "", { height: "tall" }),
    ),
    section("Scorecard", h("span", describeScore(analysis)), scorecard(analysis, { time: elapsed }).element),
  );
}
