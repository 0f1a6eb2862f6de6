// The strips under the header: a lost link, unsent and refused reports, the subjects' own, and maydays elsewhere.

import { now } from "../../shared/clock.js";
import { button, h } from "../../shared/dom.js";
import { session } from "../../shared/session.js";
import { isOnlyInMemory } from "../../shared/storage.js";
import { describeReport, joinParts, plural, timeOfDay, timeSince } from "../../shared/wording.js";
import { signInAsPerson, signOut, tabletSession } from "../account.js";
import { isDelayed, isMayday, refusedEntries, removeEntry, unsentEntries, updateEntry } from "../api/outbox.js";
import { alertsStrip } from "../parts/alerts.js";
import { lastEntryNote } from "../parts/entries.js";
import { drillStrip, strip } from "../parts/strip.js";
import { openSheet, sheetButton } from "../sheet.js";
import { callsElsewhereStrips } from "./calls-elsewhere.js";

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
    callsElsewhereStrips(state),
    view === "command" && scene && alertsStrip(scene),
    scene?.canCommand && lastEntryNote(scene),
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
