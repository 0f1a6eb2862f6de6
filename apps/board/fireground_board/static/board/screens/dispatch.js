// The Dispatch screen: every open incident, with the emergencies first.

import { button, h, toNodes } from "../../shared/dom.js";
import { group } from "../../shared/forms.js";
import { joinParts, plural, spoken, withoutAgency } from "../../shared/wording.js";
import { alertsPanel } from "../parts/alerts.js";
import { checklist } from "../parts/checklist.js";
import { drillStrip } from "../parts/strip.js";
import { openSheet, sheetButton } from "../sheet.js";
import { checkOut } from "../subjects/check-ins.js";
import { dispatchedPanel, requestsPanel, silentFeedStrips } from "../subjects/dispatch-requests.js";
import { evacuationStrips } from "../subjects/evacuation.js";
import { crewMaydayButtons } from "../subjects/lunar.js";
import { maydayCard } from "../subjects/maydays.js";
import { openMissingSheet } from "../subjects/missing.js";
import { incidentLink, sortByUrgency } from "./incidents.js";

/** @import { Crew, Scene, Snapshot } from "../types.js" */

/** Outside an emergency, dispatch's own events leave the screen after this long. */
const RECENT_MS = 10 * 60_000;

/** @param {Snapshot} snapshot @param {Scene[]} scenes */
export function dispatchScreen(snapshot, scenes) {
  const sections = sortByUrgency(snapshot.open ?? []).map((listed) => {
    const { incident, mode } = listed;
    const scene = scenes.find((each) => each.incident === incident);
    const details = joinParts(
      spoken(listed.type),
      `alarm ${listed.alarm}`,
      `${listed.personnel} on scene`,
      plural(listed.units.length, "unit"),
      scene?.board.working_channel ?? scene?.board.channel,
    );
    const buttons = scene?.canDispatch && scene.subjects.map((subject) => subject.dispatchButtons?.(scene));
    return h(
      "section.desk",
      { key: incident, "aria-label": withoutAgency(incident), classes: { practice: mode === "drill" } },
      mode === "drill" && drillStrip(),
      h("div.heading", incidentLink(listed, "command", details), h("div.row", buttons)),
      scene && [unitButtons(scene), evacuationStrips(scene), silentFeedStrips(scene), incidentPanels(scene)],
    );
  });
  return sections.length ? sections : h("p.quiet", "No incident is open.");
}

/** @param {Scene} scene */
function unitButtons(scene) {
  const disabled = !scene.canDispatch;
  const onScene = scene.crews.map((crew) => {
    const classes = { inside: crew.hazard_zone, danger: scene.isAnyoneUnaccounted(crew.unit) };
    const label = joinParts(scene.shortName(crew.unit), crew.hazard_zone && "inside");
    return button(label, () => openUnitSheet(scene, crew), "", { key: crew.unit, classes, disabled });
  });
  const responding = scene.board.responding.map(({ unit }) => {
    const checkIn = () => scene.report("unit.checked_in", { unit });
    return button(`Check in ${scene.shortName(unit)}`, checkIn, ".responding", { key: `responding ${unit}`, disabled });
  });
  return h("div.row.units", { key: "units" }, onScene, responding);
}

/** @param {Scene} scene @param {Crew} crew */
function openUnitSheet(scene, crew) {
  openSheet(
    `${scene.shortName(crew.unit)} at ${scene.board.address ?? withoutAgency(scene.incident)}`,
    null,
    group("Mayday for", crewMaydayButtons(scene, crew)),
    group(
      "Other",
      sheetButton("Missing", () => openMissingSheet(scene, crew)),
      sheetButton("Check out", () => checkOut(scene, crew)),
    ),
  );
}

/** @param {Scene} scene */
function incidentPanels(scene) {
  const { board, isDrill } = scene;
  const isUrgent = scene.maydays.length > 0 || board.buttons.length > 0;
  const recent = board.dispatched.filter((event) => isUrgent || scene.now - Date.parse(event.occurred_at) < RECENT_MS);
  const broadcasts = recent.filter((event) => event.type === "broadcast.requested");
  const others = recent.filter((event) => event.type !== "broadcast.requested");
  const hasAlert = board.alerts.some(({ owner, kind }) => owner === "dispatch" || kind === "priority_traffic");
  const columns = [
    [
      scene.maydays.map((mayday) => maydayCard(scene, mayday)),
      scene.subjects.map((subject) => subject.panels?.(scene)),
      (isUrgent || hasAlert) && alertsPanel(scene),
    ],
    dispatchedPanel(
      scene,
      isDrill ? "DRILL broadcast" : "Broadcast",
      broadcasts.filter((event, index) => !event.transmitted_at || index >= broadcasts.length - 4),
    ),
    [
      checklist(scene, "dispatch", "Tasks"),
      requestsPanel(scene),
      dispatchedPanel(scene, isDrill ? "DRILL: send nobody" : "Channels and resources", others.slice(-8)),
    ],
  ]
    .map(toNodes)
    .flatMap((panels, index) => (panels.length ? h("div.stack", { key: String(index) }, panels) : []));
  return columns.length > 0 && h("div.columns", columns);
}
