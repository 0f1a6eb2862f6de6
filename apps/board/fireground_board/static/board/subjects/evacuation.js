// Evacuation and closed zones: order everyone out or forbid a side, and record each crew as it comes out.

import { button, h } from "../../shared/dom.js";
import { answerButtons, group, submitButton, textField } from "../../shared/forms.js";
import { timeSince } from "../../shared/wording.js";
import { DIVISIONS } from "../parts/crew-choices.js";
import { unitsInside } from "../parts/figures.js";
import { strip } from "../parts/strip.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";
import { canAnswerFor, openAnswerSheet, reportAllOut } from "./par.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

const MAX_UNITS_NAMED = 4;

/** @param {Scene} scene */
function confirmEvacuation(scene) {
  const warning = "Give the order on the radio. Dispatch is asked to broadcast it.";
  confirmFirst("Evacuate", warning, "Order everyone out", () => scene.report("evacuation.ordered", {}));
}

/** @param {Scene} scene */
function confirmEnd(scene) {
  confirmFirst("End the evacuation", "Crews may go inside again.", "End it", () =>
    scene.report("evacuation.ended", {}),
  );
}

/** @param {Scene} scene */
function openZoneSheet(scene) {
  openSheet(
    "Close a zone",
    ({ division, typedDivision, text }) => {
      if (division ?? typedDivision) scene.report("zone.closed", { division: division ?? typedDivision, text });
      else openZoneSheet(scene);
    },
    h("div.row", textField("Why, if you want it recorded", "text")),
    group("Nobody may work in", answerButtons("division", DIVISIONS)),
    h("div.row", textField("Another place", "typedDivision"), submitButton("Close it")),
  );
}

/** One tap says that the whole crew is out. A crew with anyone unaccounted for must be counted. @param {Scene} scene @param {Crew} crew */
function outButton(scene, crew) {
  if (!scene.board.evacuation_at || !crew.hazard_zone || !canAnswerFor(scene, crew)) return null;
  if (scene.unsent.some(({ data }) => data.unit === crew.unit && data.out)) return h("span.result", "sending…");
  if (scene.isAnyoneUnaccounted(crew.unit))
    return button("Count…", () => openAnswerSheet(scene, crew), "", { key: "count" });
  return button(`Out, all ${crew.count || ""}`.trim(), () => reportAllOut(scene, crew), ".main", { key: "out" });
}

/** @param {Scene} scene */
export function evacuationStrips(scene) {
  const { evacuation_at, closed_zones } = scene.board;
  const inside = unitsInside(scene).map((unit) => scene.shortName(unit));
  const names = inside.length > MAX_UNITS_NAMED ? `${inside.length} crews` : inside.join(", ");
  const progress = names ? `Still inside: ${names}` : "The board has nobody inside";
  const zones = closed_zones.map(({ division, text }) => (text ? `${division} (${text})` : division)).join(", ");
  return [
    evacuation_at &&
      strip("evacuation", ".down", `EVACUATE. ${progress}`, h("time", timeSince(evacuation_at, scene.now))),
    zones && strip("zones", ".plain", `CLOSED ZONE: ${zones}`),
  ];
}

/** @type {Subject} */
export const evacuation = {
  orderButtons: (scene) => ({
    "The scene": [
      scene.board.evacuation_at
        ? sheetButton("End the evacuation", () => confirmEnd(scene))
        : sheetButton("Evacuate", () => confirmEvacuation(scene), ".danger"),
      sheetButton("Close a zone", () => openZoneSheet(scene)),
      scene.board.closed_zones.map(({ division }) =>
        sheetButton(`Open zone ${division}`, () => scene.report("zone.opened", { division })),
      ),
    ],
  }),
  cardButton: outButton,
  taskButtons: { "evacuation.ordered": (scene) => ({ label: "Evacuate", onPress: () => confirmEvacuation(scene) }) },
  strips: evacuationStrips,
  alertRanks: { still_inside: 20, in_closed_zone: 20 },
};
