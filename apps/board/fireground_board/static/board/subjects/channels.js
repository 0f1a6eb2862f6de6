// Channels: move crews to another radio channel.

import { h } from "../../shared/dom.js";
import { chips, group, submitButton, textField } from "../../shared/forms.js";
import { joinParts } from "../../shared/wording.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Scene, Subject } from "../types.js" */

/** @param {Scene} scene */
function openMoveSheet(scene) {
  const units = scene.crews.map((crew) => [crew.unit, joinParts(scene.shortName(crew.unit), crew.channel)]);
  openSheet(
    "Move channel",
    (values) => scene.report("channel.moved", { to: values.to, units: values["units[]"] }),
    h(
      "div.row",
      textField("To", "to", { value: scene.board.assigned_channel, required: true, maxlength: 64 }),
      submitButton("Move"),
    ),
    group("Pick none, and everyone moves who does not stay with a mayday", chips("units[]", units)),
  );
}

/** @type {Subject} */
export const channels = {
  orderButtons: (scene) => ({ Radio: sheetButton("Move channel", () => openMoveSheet(scene)) }),
  taskButtons: { "channel.moved": (scene) => ({ label: "Move", onPress: () => openMoveSheet(scene) }) },
  alertRanks: { wrong_channel: 50, rescue_off_channel: 60, off_channel: 65 },
};
