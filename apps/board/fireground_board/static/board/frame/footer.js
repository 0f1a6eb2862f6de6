// The footer's buttons, to the left of MAYDAY, and the Orders sheet that one of them opens.

import { button } from "../../shared/dom.js";
import { group } from "../../shared/forms.js";
import { openEntriesSheet } from "../parts/entries.js";
import { downloadAnalysis } from "../screens/review.js";
import { openSheet } from "../sheet.js";
import { canPlaySound, enableSound, hush, isSirenOn } from "../sound.js";
import { confirmReopening } from "../subjects/closing.js";

/** @import { Child, PageState, Scene } from "../types.js" */

/** @param {PageState} state @returns {Child} */
export function footerButtons({ view, incident, scene }) {
  return [
    scene?.canCommand && commandButtons(scene),
    view === "review" && incident && analysisButtons(incident),
    !canPlaySound() && button("Turn on sound", enableSound, ".warning", { key: "sound" }),
    canPlaySound() && isSirenOn() && button("Hush", hush, ".warning", { key: "hush" }),
  ];
}

/** @param {Scene} scene */
const commandButtons = (scene) => [
  scene.board.status === "closed"
    ? button("Reopen", () => confirmReopening(scene), "", { key: "reopen" })
    : [
        scene.subjects.map((subject) => subject.footerButtons?.(scene)),
        button("Orders", () => openOrdersSheet(scene), "", { key: "orders" }),
      ],
  button("Undo…", () => openEntriesSheet(scene), "", { key: "undo" }),
];

/** @param {string} incident */
const analysisButtons = (incident) =>
  ["pdf", "html"].map((format) =>
    button(`Analysis ${format.toUpperCase()}`, () => downloadAnalysis(incident, format), "", { key: format }),
  );

/** Gathers the subjects' orders under their headings. @param {Scene} scene */
function openOrdersSheet(scene) {
  const orders = scene.subjects.map((subject) => subject.orderButtons?.(scene) ?? {});
  const headings = new Set(orders.flatMap(Object.keys));
  const groups = [...headings].map((heading) => group(heading, ...orders.map((buttons) => buttons[heading])));
  openSheet("Orders", null, groups);
}
