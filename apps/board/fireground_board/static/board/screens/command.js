// Command's board. An open mayday takes the top of the screen. The crews stay below it, because the fire goes on.

import { h, toNodes } from "../../shared/dom.js";
import { drillCoaching } from "../drill/player.js";
import { alertsPanel } from "../parts/alerts.js";
import { checklist, offlineChecklist } from "../parts/checklist.js";
import { crewsByDivision } from "../subjects/crews.js";
import { dispatchedPanel } from "../subjects/dispatch-requests.js";
import { endedMaydaysPanel, maydayCard, promptsPanel } from "../subjects/maydays.js";
import { parPanel } from "../subjects/par.js";

/** @import { Child, Scene } from "../types.js" */

/** With more crews than this, their cards are drawn smaller and take the whole width. */
const MAX_LARGE_CARDS = 12;

/** @param {Scene} scene @returns {Child} */
export function commandScreen(scene) {
  const hasMayday = scene.maydays.length > 0;
  const coaching = scene.canCommand && drillCoaching(scene.board);
  const tasks = checklist(scene, "command", "Checklist");
  const warnings = [scene.subjects.map((subject) => subject.panels?.(scene)), alertsPanel(scene)];
  const sidePanels = toNodes([
    !hasMayday && [warnings, tasks],
    endedMaydaysPanel(scene),
    dispatchedPanel("From dispatch", scene.board.dispatched, 3),
  ]);
  return [
    coaching && h("p.coaching", coaching),
    hasMayday && maydayArea(scene, tasks, warnings),
    parPanel(scene),
    h(
      "div.split",
      { classes: { crowded: scene.crews.length > MAX_LARGE_CARDS } },
      crewsByDivision(scene),
      sidePanels.length > 0 && h("div.stack", sidePanels),
    ),
  ];
}

/** @param {Scene} scene @param {Child} tasks @param {Child} warnings */
function maydayArea(scene, tasks, warnings) {
  const cards = scene.maydays.map((mayday) => maydayCard(scene, mayday));
  const prompts = promptsPanel(scene);
  return h(
    "div.takeover",
    { classes: { several: cards.length > 1 } },
    h("div.maydays", cards),
    h("div.stack.work", tasks || offlineChecklist(scene)),
    h("div.stack.prompting", scene.maydays[0].acknowledged_at ? [warnings, prompts] : [prompts, warnings]),
  );
}
