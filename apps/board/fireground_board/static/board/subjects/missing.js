// Missing members: report someone missing, list them, and account for them again.

import { button, h, panel } from "../../shared/dom.js";
import { chips, group, submitButton, textField } from "../../shared/forms.js";
import { describeMember } from "../../shared/wording.js";
import { memberOptions } from "../parts/crew-choices.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

/** @param {Scene} scene @param {Crew} crew */
function openMissingSheet(scene, { unit, members }) {
  openSheet(
    `Missing from ${scene.shortName(unit)}`,
    ({ member, name }) => scene.report("member.missing", member ? { member } : { unit, name: name ?? "Unknown" }),
    group("Who", chips("member", memberOptions(members)), textField("Name", "name")),
    h("div.row", submitButton("Report missing", ".danger")),
  );
}

/** Accounts for someone who is missing or on no crew. @param {Scene} scene @param {Api.BoardMember} member */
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
      h("strong.words", `⚠ ${describeMember(member, scene.incident)}`),
      scene.canCommand && (member.id || member.name) && button("Found…", () => openFoundSheet(scene, member)),
    ),
  );
  return rows.length > 0 && panel("Missing", h("ul.alerts", rows));
}

/** @type {Subject} */
export const missing = {
  crewButtons: (scene, crew) => sheetButton("Missing", () => openMissingSheet(scene, crew)),
  panels: missingPanel,
  unlistedAlerts: ["member_missing"],
};
