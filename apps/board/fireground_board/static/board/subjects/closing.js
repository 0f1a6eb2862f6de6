// The incident itself: correct its details, close it after a warning about anyone who is left, and reopen it.

import { button, h } from "../../shared/dom.js";
import { submitButton, textField } from "../../shared/forms.js";
import { describeMember, withoutAgency } from "../../shared/wording.js";
import { unitsInside } from "../parts/figures.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";

/** @import { Scene, Subject } from "../types.js" */

/** @param {Scene} scene */
function confirmClosing(scene) {
  const title = "Close the incident";
  if (scene.maydays.length) return openSheet(title, null, h("p.large", "A mayday is open. End it first."));
  const { missing, doubts } = scene.board;
  const warnings = [
    ...unitsInside(scene).map((unit) => `${scene.shortName(unit)} is inside.`),
    ...missing.map((member) => `${describeMember(member, scene.incident)} is missing.`),
    ...doubts.map(({ unit }) => `Someone of ${scene.shortName(unit)} is in doubt.`),
  ];
  confirmFirst(
    title,
    [...warnings, "Its timers will stop."].join(" "),
    warnings.length ? "Close it all the same" : "Close it",
    () => scene.report("incident.closed", { confirmed: warnings.length > 0 }),
  );
}

/** @param {Scene} scene */
export const confirmReopening = (scene) =>
  confirmFirst("Reopen the incident", "Its timers will run again.", "Reopen it", () =>
    scene.report("incident.reopened", {}),
  );

/** @param {Scene} scene */
function openDetailsSheet(scene) {
  const { address, type, channel } = scene.board;
  openSheet(
    `Details of ${withoutAgency(scene.incident)}`,
    (values) => {
      const changes = Object.entries(values).filter(([field, value]) => value !== Reflect.get(scene.board, field));
      if (changes.length) scene.report("incident.updated", Object.fromEntries(changes));
    },
    h("div.row", textField("Address", "address", { value: address })),
    h(
      "div.row",
      textField("Type", "type", { value: type }),
      textField("Channel", "channel", { value: channel, maxlength: 64 }),
      submitButton("Save"),
    ),
  );
}

/** @type {Subject} */
export const closing = {
  orderButtons: (scene) => ({
    "The incident": [
      sheetButton("Details", () => openDetailsSheet(scene)),
      sheetButton("Close the incident", () => confirmClosing(scene)),
    ],
  }),
  dispatchButtons: (scene) => button("Details", () => openDetailsSheet(scene)),
};
