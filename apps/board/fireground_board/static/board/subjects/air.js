// Air: record how much a member has left.

import { h } from "../../shared/dom.js";
import { chips, group, numberField, submitButton } from "../../shared/forms.js";
import { memberOptions } from "../parts/crew-choices.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

/** @param {Scene} scene @param {Crew} crew */
function openAirSheet(scene, { unit, members }) {
  openSheet(
    `Air of ${scene.shortName(unit)}`,
    ({ member, psi }) => scene.report("air.reported", { member, psi: Number(psi) }),
    group("Who", chips("member", memberOptions(members), null, { required: true })),
    h("div.row", numberField("psi", "psi", { required: true }), submitButton("Record")),
  );
}

/** @type {Subject} */
export const air = {
  crewButtons: (scene, crew) => crew.members.length > 0 && sheetButton("Air", () => openAirSheet(scene, crew)),
  // Many crews can be at the end of their work cycle at once, so that alert comes after all others.
  alertRanks: { low_air: 10, work_cycle: 200 },
};
