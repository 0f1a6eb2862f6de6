// Draws the page. Whenever anything changes, the whole screen is worked out again from the snapshot and the outbox.

import { byId, h, redraw } from "../shared/dom.js";
import { currentAgency } from "../shared/session.js";
import { isNight } from "../shared/theme.js";
import { joinParts, toMilliseconds } from "../shared/wording.js";
import { localMaydays, withUnsentDetails } from "./api/local-maydays.js";
import { currentSnapshot, linkStatus } from "./api/snapshot.js";
import { footerButtons } from "./frame/footer.js";
import { header } from "./frame/header.js";
import { incidentForMayday, maydayButton } from "./frame/mayday-button.js";
import { soundCauses } from "./frame/sound-causes.js";
import { warningStrips } from "./frame/warnings.js";
import { route } from "./route.js";
import { Scene } from "./scene.js";
import { commandScreen } from "./screens/command.js";
import { crewScreen } from "./screens/crew.js";
import { dispatchScreen } from "./screens/dispatch.js";
import { incidentsScreen } from "./screens/incidents.js";
import { reviewScreen } from "./screens/review.js";
import { needsWelcome, welcomeScreen } from "./screens/welcome.js";
import { finishPendingScroll, scrollToWhenDrawn, withKey } from "./scroll.js";
import { playSounds } from "./sound.js";
import { guardMovedControls } from "./steady.js";
import { SUBJECTS } from "./subjects/index.js";
import { maydayCard, maydayKey } from "./subjects/maydays.js";

/** @import { Mayday, PageState } from "./types.js" */

const [top, main, bottom] = ["top", "view", "bottom"].map(byId);
const footer = h("div.orders");
// The MAYDAY button is built once and never redrawn, so that no redraw can interrupt a hold.
const callButton = maydayButton();
bottom.append(footer, callButton);
let isScheduled = false;
/** @type {Set<string>} */
let maydaysShown = new Set();

/** Redraws once, after the code that is running now, however often it is called. */
export function drawSoon() {
  if (isScheduled) return;
  isScheduled = true;
  queueMicrotask(() => {
    try {
      draw();
    } catch (error) {
      // A screen that has stopped changing must not pass for a quiet fireground.
      const warning = "THE BOARD HAS A FAULT AND IS NOT LIVE. Use the radio, and reload.";
      top.hidden = false;
      redraw(top, h("div.strip.down", { role: "alert" }, warning));
      throw error;
    } finally {
      isScheduled = false;
    }
  });
}

function draw() {
  document.documentElement.className = isNight() ? "night" : "day";
  bottom.hidden = top.hidden = needsWelcome();
  if (needsWelcome()) return redraw(main, welcomeScreen());
  const state = pageState();
  const { view, link, scene, scenes } = state;
  const maydaysWithoutScene = localMaydays(state.snapshot).filter(
    (mayday) => !scenes.some(({ incident }) => incident === mayday.incident),
  );
  const maydays = [...maydaysWithoutScene, ...scenes.flatMap((each) => each.maydays)];
  playSounds(soundCauses(state));
  const cards = maydaysWithoutScene.map((mayday) => maydayCard(null, withUnsentDetails(mayday)));
  guardMovedControls(() => {
    redraw(top, header(state), h("div.notices", warningStrips(state)));
    redraw(main, cards, screen(state));
    redraw(footer, footerButtons(state));
  });
  // A mayday with neither an incident nor an agency could land on the wrong agency's boards.
  callButton.hidden = !incidentForMayday() && !currentAgency();
  document.body.classList.toggle("drilling", Boolean(scene?.isDrill));
  const isDown = link.state === "down";
  document.title = joinParts(scene?.isDrill && "DRILL", maydays.length && "MAYDAY", isDown && "NO LINK", "fireground");
  if (view !== "review") bringNewMaydayIntoView(maydays);
  finishPendingScroll();
}

/** @returns {PageState} */
function pageState() {
  const { view, incident } = route();
  const link = linkStatus();
  // An old snapshot is shown only once the link counts as down, when a warning says how old it is.
  const snapshot = link.state === "connecting" ? null : currentSnapshot();
  const scenes =
    snapshot && view !== "incidents" ? snapshot.boards.map((board) => new Scene(board, snapshot, SUBJECTS)) : [];
  const elsewhere = snapshot?.elsewhere?.map((board) => new Scene(board, snapshot, SUBJECTS)) ?? [];
  return { view, incident, link, snapshot, scenes, elsewhere, scene: incident ? (scenes[0] ?? null) : null };
}

/** @param {PageState} state */
function screen({ view, link, snapshot, scenes }) {
  if (!snapshot) return h("p.quiet", link.state === "down" ? "There is no picture to show." : "Connecting…");
  if (view === "command") return commandScreen(scenes[0]);
  if (view === "crew") return crewScreen(scenes[0]);
  if (view === "dispatch") return dispatchScreen(snapshot, scenes);
  return view === "review" ? reviewScreen(snapshot) : incidentsScreen(snapshot);
}

/** @param {Mayday[]} maydays */
function bringNewMaydayIntoView(maydays) {
  // A local mayday has no number yet, so the time of the call identifies it both before and after it is sent.
  const open = maydays.map((mayday) => `${mayday.incident} ${toMilliseconds(mayday.declared_at)}`);
  const latest = maydays.findLast((_, index) => !maydaysShown.has(open[index]));
  if (latest) scrollToWhenDrawn(withKey(maydayKey(latest)));
  maydaysShown = new Set(open);
}
