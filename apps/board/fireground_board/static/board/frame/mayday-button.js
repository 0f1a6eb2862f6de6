// The MAYDAY button. Holding it records a mayday at once. A tap asks for confirmation in another place on the screen,
// so that a stray touch records nothing and a hurried tap still gets a response.

import { now } from "../../shared/clock.js";
import { h } from "../../shared/dom.js";
import { maydayOfEntry } from "../api/local-maydays.js";
import { enqueue } from "../api/outbox.js";
import { currentSnapshot } from "../api/snapshot.js";
import { navigate, ownUnit, route } from "../route.js";
import { Scene } from "../scene.js";
import { closeSheet, confirmFirst } from "../sheet.js";
import { SUBJECTS } from "../subjects/index.js";
import { openLunarSheet } from "../subjects/lunar.js";
import { declareAndAskWhere } from "../subjects/placing.js";

const HOLD_MS = 700;
/** A mayday confirmed within this time is dated from the first tap. A later one is dated from the confirmation. */
const SAME_CALL_MS = 10_000;

/** Returns the incident that a mayday called now belongs to. That is never an old incident under review. */
export function incidentForMayday() {
  const { view, incident } = route();
  const board = currentSnapshot()?.boards[0];
  return view === "review" && (board?.status !== "open" || board.mode === "history") ? null : incident;
}

export function maydayButton() {
  const element = h("button.call", { type: "button" }, h("strong", "MAYDAY"), h("small", "hold"));
  let holdTimer = 0;
  let touchedAt = 0;
  const endHold = () => {
    clearTimeout(holdTimer);
    holdTimer = 0;
    element.classList.remove("held");
  };
  element.onpointerdown = (event) => {
    if (event.button || holdTimer) return;
    touchedAt = now();
    element.setPointerCapture(event.pointerId);
    element.classList.add("held");
    holdTimer = setTimeout(() => {
      endHold();
      declareMayday(touchedAt);
    }, HOLD_MS);
  };
  element.onpointerup = element.onpointercancel = () => {
    if (holdTimer) confirmMayday(touchedAt);
    endHold();
  };
  // A press by keyboard or screen reader comes as a click with no pointer events.
  element.onclick = (event) => event.detail === 0 && confirmMayday(now());
  element.oncontextmenu = (event) => event.preventDefault();
  return element;
}

/** @param {number} tappedAt */
function confirmMayday(tappedAt) {
  confirmFirst("Mayday", "Record it now. Who and where come afterwards.", "RECORD MAYDAY", () =>
    declareMayday(now() - tappedAt < SAME_CALL_MS ? tappedAt : now()),
  );
}

/** @param {number} at */
function declareMayday(at) {
  const incident = incidentForMayday();
  const snapshot = currentSnapshot();
  closeSheet();
  if (!incident) return declareAndAskWhere(at, snapshot?.open ?? []);
  const { view } = route();
  const unit = view === "crew" ? ownUnit() : null;
  const entry = enqueue(incident, "mayday.declared", { unit }, { at });
  if (view === "review") return navigate("command", incident);
  const scene = snapshot && new Scene(snapshot.boards[0], snapshot, SUBJECTS);
  if (scene && (scene.canCommand || scene.canDispatch || unit)) openLunarSheet(scene, maydayOfEntry(entry));
}
