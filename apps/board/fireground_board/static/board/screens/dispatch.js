// The Dispatch screen: every open incident, with the emergencies first.

import { h, toNodes } from "../../shared/dom.js";
import { joinParts, plural, spoken, withoutAgency } from "../../shared/wording.js";
import { alertsPanel } from "../parts/alerts.js";
import { checklist } from "../parts/checklist.js";
import { drillStrip } from "../parts/strip.js";
import { Scene } from "../scene.js";
import { dispatchedPanel } from "../subjects/dispatch-requests.js";
import { SUBJECTS } from "../subjects/index.js";
import { maydayCard } from "../subjects/maydays.js";
import { incidentLink, sortByUrgency } from "./incidents.js";

/** @import { Snapshot } from "../types.js" */

/** Outside an emergency, dispatch's own events leave the screen after this long. */
const RECENT_MS = 10 * 60_000;

/** @param {Snapshot} snapshot */
export function dispatchScreen(snapshot) {
  const boards = new Map(snapshot.boards.map((board) => [board.incident, board]));
  const sections = sortByUrgency(snapshot.open ?? []).map((listed) => {
    const { incident, mode } = listed;
    const board = boards.get(incident);
    const details = joinParts(
      spoken(listed.type),
      `alarm ${listed.alarm}`,
      `${listed.personnel} on scene`,
      plural(listed.units.length, "unit"),
      board?.channel,
    );
    return h(
      "section.desk",
      { key: incident, "aria-label": withoutAgency(incident), classes: { practice: mode === "drill" } },
      mode === "drill" && drillStrip(),
      incidentLink(listed, "command", details),
      board && incidentPanels(new Scene(board, snapshot, SUBJECTS)),
    );
  });
  return sections.length ? sections : h("p.quiet", "No incident is open.");
}

/** @param {Scene} scene */
function incidentPanels(scene) {
  // Command's buttons appear only on command's board, whatever the key may do.
  scene.canCommand = false;
  const { board, isDrill } = scene;
  const isUrgent = scene.maydays.length > 0 || board.buttons.length > 0;
  const recent = board.dispatched.filter((event) => isUrgent || scene.now - Date.parse(event.occurred_at) < RECENT_MS);
  const broadcasts = recent.filter((event) => event.type === "broadcast.requested");
  const others = recent.filter((event) => event.type !== "broadcast.requested");
  const emergencyColumn = [
    scene.maydays.map((mayday) => maydayCard(scene, mayday)),
    scene.subjects.map((subject) => subject.panels?.(scene)),
    isUrgent && alertsPanel(scene),
  ];
  const workColumn = [
    dispatchedPanel(isDrill ? "DRILL broadcast" : "Broadcast", broadcasts, 4),
    checklist(scene, "dispatch", "Tasks"),
    dispatchedPanel(isDrill ? "DRILL: send nobody" : "Channels and resources", others, 8),
    !isUrgent && board.alerts.some((alert) => alert.owner === "dispatch") && alertsPanel(scene),
  ];
  const columns = [toNodes(emergencyColumn), toNodes(workColumn)]
    .filter((panels) => panels.length)
    .map((panels) => h("div.stack", panels));
  return columns.length > 0 && h("div.columns", columns);
}
