// Evacuation: order everyone out, and end that order.

import { h } from "../../shared/dom.js";
import { timeSince } from "../../shared/wording.js";
import { strip } from "../parts/strip.js";
import { confirmFirst, sheetButton } from "../sheet.js";

/** @import { Scene, Subject } from "../types.js" */

/** @param {Scene} scene */
function confirmEvacuation(scene) {
  const warning = "Give the order on the radio. Dispatch is asked to broadcast it.";
  confirmFirst("Evacuate", warning, "Order everyone out", () => scene.report("evacuation.ordered", {}));
}

/** @type {Subject} */
export const evacuation = {
  orderButtons: (scene) => ({
    "The scene": scene.board.evacuation_at
      ? sheetButton("End the evacuation", () => scene.report("evacuation.ended", {}))
      : sheetButton("Evacuate", () => confirmEvacuation(scene), ".danger"),
  }),
  taskButtons: { "evacuation.ordered": (scene) => ({ label: "Evacuate", onPress: () => confirmEvacuation(scene) }) },
  strips: ({ board, now }) =>
    board.evacuation_at &&
    strip("evacuation", ".down", "EVACUATE: everyone out", h("time", timeSince(board.evacuation_at, now))),
  alertRanks: { still_inside: 20 },
};
