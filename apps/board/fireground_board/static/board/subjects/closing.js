// Closing: end the incident, after a warning about anyone who is still inside or missing.

import { describeMember } from "../../shared/wording.js";
import { confirmFirst, sheetButton } from "../sheet.js";

/** @import { Scene, Subject } from "../types.js" */

/** @param {Scene} scene */
function confirmClosing(scene) {
  const { units, missing } = scene.board;
  const warnings = [
    ...units.filter((crew) => crew.hazard_zone).map((crew) => `${scene.shortName(crew.unit)} is inside.`),
    ...missing.map((member) => `${describeMember(member, scene.incident)} is missing.`),
  ];
  confirmFirst(
    "Close the incident",
    [...warnings, "Its timers will stop."].join(" "),
    warnings.length ? "Close it all the same" : "Close it",
    () => scene.report("incident.closed", { confirmed: warnings.length > 0 }),
  );
}

/** @type {Subject} */
export const closing = {
  orderButtons: (scene) => ({ "The scene": sheetButton("Close the incident", () => confirmClosing(scene)) }),
};
