// The MAYDAY button. A hold records at once. A tap only asks, in another place, so a stray touch records nothing
// and a hurried one is never met with silence.

import { h } from "../dom.js";
import { now } from "../link/clock.js";
import { enter } from "../link/outbox.js";
import { picture } from "../link/picture.js";
import { go, route } from "../route.js";
import { closeSheet, confirmFirst } from "../sheets/sheet.js";

const HOLD = 700;
/** A question left on the screen for longer than this is not what the later tap was about. */
const SAME_CALL = 10_000;

/** A call heard while reviewing an old incident is not that incident's. */
export function maydaysIncident() {
  const { view, incident } = route();
  const board = picture()?.boards[0];
  return view === "review" && (board?.status !== "open" || board.mode === "history") ? null : incident;
}

export function maydayButton() {
  const element = h("button.call", { type: "button", key: "call" }, h("strong", "MAYDAY"), h("small", "hold"));
  let [timer, touchedAt] = [null, null];
  const letGo = () => {
    clearTimeout(timer);
    timer = null;
    element.classList.remove("held");
  };
  element.onpointerdown = (event) => {
    if (event.button || timer) return;
    touchedAt = now();
    element.setPointerCapture(event.pointerId);
    element.classList.add("held");
    timer = setTimeout(() => {
      letGo();
      declare(touchedAt);
    }, HOLD);
  };
  element.onpointerup = element.onpointercancel = () => {
    if (timer) askFirst(touchedAt);
    letGo();
  };
  // A keyboard's or a screen reader's press has no pointer.
  element.onclick = (event) => event.detail === 0 && askFirst(now());
  element.oncontextmenu = (event) => event.preventDefault();
  return element;
}

function askFirst(at) {
  confirmFirst("Mayday", "Record it now. Who and where come afterwards.", "RECORD MAYDAY", () =>
    declare(now() - at < SAME_CALL ? at : now()),
  );
}

function declare(at) {
  const incident = maydaysIncident();
  closeSheet();
  enter(incident, "mayday.declared", {}, { at });
  go(incident ? "command" : "dispatch", incident);
}
