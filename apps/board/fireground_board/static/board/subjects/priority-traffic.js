// Priority traffic, which is urgent and is not a mayday, and the signals that the agency's profile names.

import { button, h } from "../../shared/dom.js";
import { answerButtons, chips, group, submitButton, textField } from "../../shared/forms.js";
import { capitalize, spoken } from "../../shared/wording.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Scene, Subject } from "../types.js" */

const MESSAGES = ["Fire is spreading", "Collapse risk", "Lost water", "Victim found", "Wires down", "Need more help"];

/** @param {Scene} scene @param {string} [from] The unit that calls. Without one, the sheet offers every crew. */
export function openPriorityTrafficSheet(scene, from) {
  const units = scene.crews.map(({ unit }) => [unit, scene.shortName(unit)]);
  openSheet(
    "Priority traffic",
    ({ unit = from, message, text }) => {
      scene.report("priority_traffic.declared", { unit, text: [message, text].filter(Boolean).join(". ") });
    },
    !from && units.length > 0 && group("From", chips("unit", units)),
    group("What", answerButtons("message", MESSAGES)),
    h("div.row", textField("In their own words", "text"), submitButton("Record")),
  );
}

/** @type {Subject} */
export const priorityTraffic = {
  orderButtons: (scene) => {
    const signals = Object.keys(scene.profile?.signals ?? {}).map((signal) =>
      sheetButton(capitalize(spoken(signal)), () => scene.report("signal.given", { signal })),
    );
    return { Radio: [sheetButton("Priority traffic", () => openPriorityTrafficSheet(scene)), signals] };
  },
  dispatchButtons: (scene) => button("Priority traffic", () => openPriorityTrafficSheet(scene)),
  taskButtons: {
    "signal.given": (scene, { unit }, { signal }) =>
      typeof signal === "string"
        ? { label: "Given", onPress: () => scene.report("signal.given", { signal, unit }) }
        : null,
  },
  alertButtons: {
    priority_traffic: (scene, { unit }) =>
      sheetButton("Acknowledge", () => scene.report("priority_traffic.acknowledged", { unit })),
  },
  alertRanks: { priority_traffic: 3 },
};
