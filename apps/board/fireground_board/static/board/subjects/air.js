// Air: record how much a member has left, and set the time by which a crew must be out.

import { h } from "../../shared/dom.js";
import { answerButtons, chips, group, numberField, submitButton } from "../../shared/forms.js";
import { duration } from "../../shared/wording.js";
import { memberOptions } from "../parts/crew-choices.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

export const PSI_STEPS = [4500, 4000, 3500, 3000, 2500, 2000, 1500, 1000, 500];
const DUE_OUT_MINUTES = [2, 5, 10, 15, 20, 30];

/** @param {Scene} scene @param {Crew} crew */
export function openAirSheet(scene, crew) {
  const { unit, members } = crew;
  openSheet(
    `Air of ${scene.shortName(unit)}`,
    ({ member, psi, typedPsi }) => {
      const reading = psi ?? typedPsi;
      if (reading) scene.report("air.reported", { member, psi: Number(reading) });
      else openAirSheet(scene, crew);
    },
    group("Who", chips("member", memberOptions(members), null, { required: true })),
    group("psi", answerButtons("psi", PSI_STEPS)),
    h("div.row", numberField("Or exactly", "typedPsi"), submitButton("Record")),
  );
}

/** @param {Scene} scene @param {Crew} crew */
function openDueOutSheet(scene, { unit }) {
  const options = DUE_OUT_MINUTES.map((minutes) => [String(minutes), `${minutes} min`]);
  openSheet(
    `${scene.shortName(unit)} is due out`,
    ({ minutes }) => scene.report("due_out.set", { unit, minutes: minutes ? Number(minutes) : null }),
    group("From now, in", answerButtons("minutes", options)),
    group("Or", submitButton("Go by their air readings", "")),
  );
}

/** Gives "out in 3:10" or "OVERDUE 0:20". @param {{due_out_at?: string | null}} subject @param {number} now */
export function describeDueOut({ due_out_at }, now) {
  if (!due_out_at) return null;
  const left = Date.parse(due_out_at) - now;
  return left > 0 ? `out in ${duration(left)}` : `OVERDUE ${duration(-left)}`;
}

/** @type {Subject} */
export const air = {
  crewButtons: (scene, crew) => [
    crew.members.length > 0 && sheetButton("Air", () => openAirSheet(scene, crew)),
    crew.hazard_zone && sheetButton("Due out", () => openDueOutSheet(scene, crew)),
  ],
  // Many crews can be at the end of their work cycle at once, so that alert comes after all others.
  alertRanks: { low_air: 10, work_cycle: 200 },
};
