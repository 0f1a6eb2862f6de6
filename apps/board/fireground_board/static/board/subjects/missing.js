// People who are missing or in doubt: report someone missing, list them, and account for them again.

import { button, h, panel } from "../../shared/dom.js";
import { chips, group, submitButton, textField } from "../../shared/forms.js";
import { describeMember, joinParts, timeSince } from "../../shared/wording.js";
import { memberName, memberOptions } from "../parts/crew-choices.js";
import { describeLastHeard } from "../parts/members.js";
import { openSheet, sheetButton } from "../sheet.js";
import { openAnswerSheet } from "./par.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

/** @param {Scene} scene @param {Crew} crew */
export function openMissingSheet(scene, { unit, members }) {
  openSheet(
    `Missing from ${scene.shortName(unit)}`,
    ({ member, name }) => scene.report("member.missing", member ? { member } : { unit, name: name ?? "Unknown" }),
    group("Who", chips("member", memberOptions(members)), textField("Name", "name")),
    h("div.row", submitButton("Report missing", ".danger")),
  );
}

/** Accounts for someone who is missing or on no crew. @param {Scene} scene @param {Pick<Api.BoardMember, "id" | "unit" | "name">} member */
export function openFoundSheet(scene, { id, unit, name }) {
  const person = id ? { member: id } : { unit, name };
  openSheet(
    name ?? (id ? scene.shortName(id) : "Missing"),
    null,
    h("p.large", "Only when someone has seen or heard this person."),
    h(
      "div.row",
      id &&
        unit &&
        sheetButton(`Back with ${scene.shortName(unit)}`, () =>
          scene.report("member.checked_in", { member: id, unit }),
        ),
      sheetButton("Safe, and has left the scene", () => scene.report("member.checked_out", person)),
    ),
  );
}

/** @param {Scene} scene */
function missingPanel(scene) {
  const rows = scene.board.missing.map((member) =>
    h(
      "li",
      { key: `${member.id} ${member.name} ${member.unit}` },
      h("strong.words", `⚠ ${joinParts(describeMember(member, scene.incident), describeLastHeard(member, scene.now))}`),
      scene.canCommand && (member.id || member.name) && button("Found…", () => openFoundSheet(scene, member)),
    ),
  );
  return rows.length > 0 && panel("Missing", h("ul.alerts", rows));
}

/** @param {Scene} scene @param {Api.BoardDoubt} doubt */
export function describeDoubt(scene, { unit, why, lacking, members }) {
  const crew = scene.crew(unit)?.members ?? [];
  const names = crew
    .filter(({ id }) => id && members.includes(id))
    .map(memberName)
    .join(", ");
  const what = why === "no_answer" ? "did not answer" : `counted ${lacking} short`;
  return joinParts(`${scene.shortName(unit)} ${what}`, names && `it could be ${names}`);
}

/** @param {Scene} scene */
function doubtsPanel(scene) {
  const rows = scene.board.doubts.map((doubt) => {
    const crew = scene.crew(doubt.unit);
    return h(
      "li",
      { key: doubt.unit },
      h("strong.words", `⚠ ${describeDoubt(scene, doubt)}`),
      h("time", timeSince(doubt.since, scene.now)),
      scene.canCommand && crew && button("Count…", () => openAnswerSheet(scene, crew)),
    );
  });
  return rows.length > 0 && panel("In doubt", h("ul.alerts", rows));
}

/** @type {Subject} */
export const missing = {
  crewButtons: (scene, crew) => sheetButton("Missing", () => openMissingSheet(scene, crew)),
  panels: (scene) => [missingPanel(scene), doubtsPanel(scene)],
  alertButtons: {
    member_missing: (scene, { member, name, unit }) =>
      Boolean(member || name) &&
      button("Found…", () => openFoundSheet(scene, { id: member ?? null, name: name ?? null, unit: unit ?? null })),
  },
  alertRanks: { member_missing: 2 },
  unlistedAlerts: ["member_missing"],
};
