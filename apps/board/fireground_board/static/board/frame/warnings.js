// The strips under the header: a lost link, unsent and refused reports, the subjects' own, and maydays elsewhere.

import { now } from "../../shared/clock.js";
import { button, h } from "../../shared/dom.js";
import { session } from "../../shared/session.js";
import { isOnlyInMemory } from "../../shared/storage.js";
import {
  describePerson,
  describePlace,
  describeReport,
  joinParts,
  plural,
  timeOfDay,
  timeSince,
  withoutAgency,
} from "../../shared/wording.js";
import { signInAsPerson, signOut, tabletSession } from "../account.js";
import { isDelayed, isMayday, refusedEntries, removeEntry, unsentEntries, updateEntry } from "../api/outbox.js";
import { drillStrip, linkStrip, strip } from "../parts/strip.js";
import { addressOf } from "../route.js";
import { openSheet, sheetButton } from "../sheet.js";
import { maydayKey } from "../subjects/maydays.js";

/** @import { Child, OutboxEntry, PageState } from "../types.js" */

const WARN_OF_EXPIRY_MS = 30 * 60_000;

/** Says whether the report declares a mayday, directly or not, or makes one real. @param {OutboxEntry} entry */
export const isCallForHelp = (entry) => isMayday(entry) || entry.data.result === "mayday" || entry.data.real;

/** @param {PageState} state @returns {Child} */
export function warningStrips(state) {
  const { view, snapshot, link, scene } = state;
  const stalled = snapshot?.stalled.join(", ");
  return [
    scene?.isDrill && drillStrip(),
    link.state === "down" && lostLinkStrip(state),
    stalled &&
      strip(
        "stalled",
        ".warning",
        `⚠ ALERTS MAY BE MISSING. Stalled: ${stalled}. Keep your own clocks, and use the radio.`,
      ),
    expiryStrip(),
    unsentStrip(),
    refusedStrip(),
    scene?.board.status === "closed" && view === "command" && strip("closed", ".plain", "This incident is closed."),
    scene?.subjects.map((subject) => subject.strips?.(scene, view)),
    maydaysElsewhereStrips(state),
  ];
}

/** @param {PageState} state */
function lostLinkStrip({ snapshot, link: { error } }) {
  const age = snapshot && h("span", `Picture ${timeSince(snapshot.takenAt, now())} old`);
  if (error?.status === 401 && session()?.expiresAt) {
    const text = "⚠ NOT LIVE. Your sign-in has ended. Use the radio.";
    return strip("link", ".warning", text, age, button("Sign in again", signInAsPerson), button("Use a key", signOut));
  }
  if (error?.status === 401) {
    const text = "⚠ NOT LIVE. The key was refused. Use the radio.";
    return strip("link", ".warning", text, age, button("Change the key", signOut));
  }
  if (error?.isRefusal || error?.status === 429) return strip("link", ".warning", `⚠ NOT LIVE: ${error.message}`, age);
  return strip("link", ".warning", "⚠ NO LINK. Use the radio.", age);
}

/** Warns before a sign-in expires, unless the tablet has a key of its own to go back to. */
function expiryStrip() {
  const left = Date.parse(session()?.expiresAt ?? "") - now();
  if (!(left > 0 && left < WARN_OF_EXPIRY_MS) || tabletSession()) return null;
  const text = `Your sign-in ends in ${Math.ceil(left / 60_000)} min`;
  return strip("expiry", ".plain", text, button("Sign in again", signInAsPerson));
}

function unsentStrip() {
  const delayed = unsentEntries().filter(isDelayed);
  if (!delayed.length) return null;
  const hasCall = delayed.some(isCallForHelp);
  const text = hasCall ? "MAYDAY NOT SENT. USE THE RADIO" : `${plural(delayed.length, "report")} NOT SENT yet`;
  const risk = isOnlyInMemory("outbox/") ? ". Do not reload: this browser cannot store them" : "";
  return strip("unsent", hasCall ? ".down" : ".warning", text + risk, button("See", openOutboxSheet));
}

function refusedStrip() {
  const refused = refusedEntries();
  const last = refused.at(-1);
  if (!last) return null;
  const text = `⚠ ${refused.length} REFUSED, not recorded. ${describeReport(last)}. ${last.refused}`;
  return strip("refused", ".warning", text.slice(0, 220), button("See", openOutboxSheet));
}

function openOutboxSheet() {
  const rows = [...refusedEntries(), ...unsentEntries()].map((entry) => {
    const reason = entry.refused ? `refused: ${entry.refused}` : entry.failed;
    const note = joinParts(timeOfDay(entry.at), entry.incident, reason);
    return h(
      "li",
      h("div.words", h("strong", describeReport(entry)), h("small", note)),
      entry.refused && [
        sheetButton("Send again", () => updateEntry(entry, { refused: null })),
        sheetButton("Dismiss", () => removeEntry(entry)),
      ],
    );
  });
  openSheet("Not recorded", null, h("ul", rows));
}

/** @param {PageState} state */
function maydaysElsewhereStrips(state) {
  const { scene } = state;
  if (!scene) return null;
  const unplaced = scene.board.unplaced_maydays.map((mayday) => {
    const text = joinParts(
      `MAYDAY WITH NO INCIDENT: ${describePerson(mayday, scene.incident)}`,
      mayday.location ?? describePlace(mayday.last_known),
      mayday.channel,
    );
    const link = { key: maydayKey(mayday), href: addressOf("command", mayday.incident) };
    return linkStrip(link, ".down", text, h("time", timeSince(mayday.declared_at, now())));
  });
  const real = realMaydaysElsewhere(state).map(({ incident, address }) => {
    const link = { key: incident, href: addressOf("command", incident) };
    return linkStrip(link, ".down", `REAL MAYDAY at ${address ?? withoutAgency(incident)}`);
  });
  const strips = [...unplaced, ...real];
  if (strips.length <= 3) return strips;
  const more = h("a.strip.down", { href: addressOf("dispatch") }, `${strips.length - 2} more maydays elsewhere`);
  return [strips.slice(0, 2), more];
}

/**
 * Returns the other incidents with a real mayday, for someone who is practising or reviewing. A commander at a live
 * incident is not told, because they have their own to run.
 * @param {PageState} state
 */
export function realMaydaysElsewhere({ view, snapshot, scene }) {
  if (!snapshot || !scene || !(scene.isDrill || view === "review")) return [];
  const alreadyShown = [scene.incident, ...scene.board.unplaced_maydays.map((mayday) => mayday.incident)];
  return snapshot.emergencies.filter(
    ({ incident, open_maydays, mode }) => open_maydays && mode === "live" && !alreadyShown.includes(incident),
  );
}
