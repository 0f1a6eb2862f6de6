// The strips that stay above every view, and what is heard.

import { button, h, reveal } from "../dom.js";
import { now } from "../link/clock.js";
import { dismiss, isHeldUp, isMayday, refused, sendAgain, waiting } from "../link/outbox.js";
import { signOut } from "../link/session.js";
import { isUnsaved } from "../link/storage.js";
import { addressOf } from "../route.js";
import { choice, openSheet } from "../sheets/sheet.js";
import { bare, counted, joined, place, since, span, summary, timeOfDay, who } from "../words.js";
import { alertName } from "./alerts.js";
import { nameOf } from "./mayday.js";

const strip = (key, style, text, ...more) =>
  h(`div.strip${style}`, { key }, h("span.words", { role: "alert" }, text), more);
const isCall = (entry) => isMayday(entry) || entry.data.result === "mayday" || entry.data.real;

export function warnings({ view, picture, link, scene }) {
  return [
    scene?.isDrill && h("div.strip.drill", { key: "drill" }, "DRILL · not a real incident · DRILL"),
    link.state === "down" && lostLink(picture, link.trouble),
    picture?.stalled.length > 0 &&
      strip(
        "stalled",
        ".warning",
        `⚠ ALERTS MAY BE MISSING. Stalled: ${picture.stalled.join(", ")}. Keep your own clocks, and use the radio.`,
      ),
    outbox(),
    scene?.board.status === "closed" && view === "command" && strip("closed", ".plain", "This incident is closed."),
    scene?.board.evacuation_at &&
      strip("evacuation", ".down", "EVACUATE: everyone out", h("time", since(scene.board.evacuation_at, now()))),
    scene && openMaydays(view, scene),
    scene && pressedButtons(scene),
    scene && elsewhere(view, picture, scene),
  ];
}

function lostLink(picture, trouble) {
  const age = picture && h("span", `Picture ${span(now() - picture.takenAt)} old`);
  if (trouble?.status === 401)
    return strip(
      "link",
      ".warning",
      "⚠ NOT LIVE. The key was refused. Use the radio.",
      age,
      button("Change the key", signOut),
    );
  if (trouble?.isRefusal || trouble?.status === 429)
    return strip("link", ".warning", `⚠ NOT LIVE: ${trouble.message}`, age);
  return strip("link", ".warning", "⚠ NO LINK. Use the radio.", age);
}

function outbox() {
  const [held, turnedDown] = [waiting().filter(isHeldUp), refused()];
  const risk = isUnsaved("outbox/") ? ". Do not reload: this browser cannot store them" : "";
  const words = held.some(isCall) ? "MAYDAY NOT SENT. USE THE RADIO" : `${counted(held.length, "report")} NOT SENT yet`;
  const [last] = turnedDown.slice(-1);
  const see = () => button("See", showOutbox);
  return [
    held.length > 0 && strip("unsent", held.some(isCall) ? ".down" : ".warning", words + risk, see()),
    last &&
      strip(
        "refused",
        ".warning",
        `⚠ ${turnedDown.length} REFUSED, not recorded. ${summary(last)}. ${last.refused}`.slice(0, 220),
        see(),
      ),
  ];
}

function showOutbox() {
  const row = (entry) =>
    h(
      "li",
      h(
        "div.words",
        h("strong", summary(entry)),
        h(
          "small",
          joined(timeOfDay(entry.at), entry.incident, entry.refused ? `refused: ${entry.refused}` : entry.failed),
        ),
      ),
      entry.refused && [choice("Send again", () => sendAgain(entry)), choice("Dismiss", () => dismiss(entry))],
    );
  openSheet("Not recorded", () => {}, h("ul", [...refused(), ...waiting()].map(row)));
}

/** In sight however far the board is scrolled, and above any form. */
function openMaydays(view, scene) {
  const { maydays } = scene;
  if (!maydays.length) return null;
  const names = maydays
    .slice(0, 3)
    .map((mayday) => who(mayday, scene.incident) + (mayday.acknowledged_at ? "" : " (not acknowledged)"));
  const oldest = Math.min(...maydays.map((mayday) => new Date(mayday.declared_at)));
  const words = `${maydays.length > 1 ? `${maydays.length} MAYDAYS` : "MAYDAY"}${view === "review" ? " OPEN NOW" : ""}: ${names.join("; ")}`;
  const onclick = () => reveal(".takeover");
  return h(
    "a.strip.down.open",
    { key: "mayday", href: addressOf("command", scene.incident), onclick },
    h("span.words", { role: "alert" }, words),
    h("time", since(oldest, now())),
  );
}

function pressedButtons({ board, incident }) {
  const words = `EMERGENCY BUTTON: ${board.buttons.map((press) => who(press, incident)).join("; ")}`;
  const link = { key: "buttons", href: addressOf("command", incident), onclick: () => reveal(".press") };
  return board.buttons.length > 0 && h("a.strip.down.open", link, h("span.words", { role: "alert" }, words));
}

function elsewhere(view, picture, scene) {
  const link = (key, incident, words, ...more) =>
    h("a.strip.down", { key, href: addressOf("command", incident) }, h("span.words", { role: "alert" }, words), more);
  const strips = [
    ...scene.board.unplaced_maydays.map((mayday) => {
      const words = joined(
        `MAYDAY WITH NO INCIDENT: ${who(mayday, scene.incident)}`,
        mayday.location ?? place(mayday.last_known),
        mayday.channel,
      );
      return link(nameOf(mayday), mayday.incident, words, h("time", since(mayday.declared_at, now())));
    }),
    ...realElsewhere(view, picture, scene).map((one) =>
      link(one.incident, one.incident, `REAL MAYDAY at ${one.address ?? bare(one.incident)}`),
    ),
  ];
  return strips.length > 3
    ? [
        strips.slice(0, 2),
        h("a.strip.down", { href: addressOf("dispatch") }, `${strips.length - 2} more maydays elsewhere`),
      ]
    : strips;
}

/** Whoever is practising or reviewing should know. A commander at another fire has their own to run. */
function realElsewhere(view, { emergencies }, { board, isDrill }) {
  const isTold = (one) =>
    one.incident === board.incident || board.unplaced_maydays.some((mayday) => mayday.incident === one.incident);
  return isDrill || view === "review"
    ? emergencies.filter((one) => one.open_maydays && one.mode === "live" && !isTold(one))
    : [];
}

export function sounds({ view, picture, link, scene, scenes }) {
  const each = (names) => scenes.flatMap((one) => names(one).map((name) => `${one.incident} ${name}`));
  const unanswered = (maydays) => maydays.filter((mayday) => !mayday.acknowledged_at).map(nameOf);
  const listed = scene ? realElsewhere(view, picture, scene) : (picture?.emergencies ?? []);
  return {
    siren: [
      ...each((one) => [
        ...unanswered([...one.maydays, ...one.board.unplaced_maydays]),
        ...one.board.buttons.map((press) => press.activation),
      ]),
      ...waiting()
        .filter((entry) => isCall(entry) && isHeldUp(entry))
        .map((entry) => entry.id),
    ],
    chime: [
      ...each(({ board }) =>
        board.alerts.filter((alert) => view !== "dispatch" || alert.owner === "dispatch").map(alertName),
      ),
      ...each(({ board, maydays }) => [
        ...maydays.map((mayday) => `open ${nameOf(mayday)}`),
        ...(board.evacuation_at ? ["evacuation"] : []),
      ]),
      ...each(({ board }) => (view === "dispatch" ? board.dispatched.map((one) => one.id) : [])),
      ...listed.map((one) => `${one.incident} ${one.maydays} ${one.open_buttons}`),
    ],
    lost: [
      ...(link.state === "down" ? ["link"] : []),
      ...(picture?.stalled ?? []),
      ...refused().map((entry) => entry.id),
    ],
  };
}
