// Roles: say which unit is command, safety and so on.

import { answerButtons, group } from "../../shared/forms.js";
import { chooseCrewFor } from "../parts/crew-choices.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

const ROLES = ["command", "operations", "safety", "rescue_group", "accountability"];

/** @param {Scene} scene @param {Crew} crew */
function openRoleSheet(scene, { unit }) {
  openSheet(
    `Role of ${scene.shortName(unit)}`,
    ({ role }) => scene.report("role.assigned", { unit, role }),
    group("Role", answerButtons("role", ROLES)),
  );
}

/** @type {Subject} */
export const roles = {
  crewButtons: (scene, crew) => sheetButton("Role", () => openRoleSheet(scene, crew)),
  alertButtons: {
    no_command: (scene) =>
      sheetButton("Assign", () =>
        chooseCrewFor(scene, "command", (unit) => scene.report("role.assigned", { unit, role: "command" })),
      ),
  },
  alertRanks: { no_command: 25 },
  taskButtons: {
    "role.assigned": (scene, _task, { role }) => {
      if (typeof role !== "string") return null;
      const onPress = () => chooseCrewFor(scene, role, (unit) => scene.report("role.assigned", { unit, role }));
      return { label: "Assign", onPress };
    },
  },
};
