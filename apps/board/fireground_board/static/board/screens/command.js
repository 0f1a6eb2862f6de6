// Command's board. The crews have one side of the screen, and the maydays and the next steps have the other.

import { h } from "../../shared/dom.js";
import { drillCoaching } from "../drill/player.js";
import { alertsPanel } from "../parts/alerts.js";
import { checklist, offlineChecklist } from "../parts/checklist.js";
import { entriesPanel } from "../parts/entries.js";
import { crewCards } from "../subjects/crews.js";
import { dispatchedPanel, requestsPanel } from "../subjects/dispatch-requests.js";
import { endedMaydaysPanel, maydayCard, promptsPanel } from "../subjects/maydays.js";
import { parBar } from "../subjects/par.js";

/** @import { Child, Scene } from "../types.js" */

const DISPATCHED_SHOWN = 4;

/** @param {Scene} scene @returns {Child} */
export function commandScreen(scene) {
  const coaching = scene.canCommand && drillCoaching(scene.board);
  const panels = scene.subjects.map((subject) => subject.panels?.(scene));
  const steps = offlineChecklist(scene) || checklist(scene, "command", "Checklist");
  const hasMayday = scene.maydays.length > 0;
  const urgent = hasMayday
    ? [scene.maydays.map((mayday) => maydayCard(scene, mayday)), steps]
    : [panels, alertsPanel(scene), steps];
  const rest = [
    hasMayday && [panels, promptsPanel(scene), alertsPanel(scene)],
    requestsPanel(scene),
    endedMaydaysPanel(scene),
    dispatchedPanel(scene, "From dispatch", scene.board.dispatched.slice(-DISPATCHED_SHOWN)),
    scene.canCommand && entriesPanel(scene),
  ];
  return h(
    "div.command",
    h("div.crews", crewCards(scene, coaching && h("p.coaching", coaching)), parBar(scene)),
    h("div.side", h("div.urgent", urgent), h("div.rest", rest)),
  );
}
