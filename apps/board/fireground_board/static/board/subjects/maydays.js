// Maydays: the card that says who, where and for how long, and the buttons that acknowledge and end a mayday.

import { now } from "../../shared/clock.js";
import { button, h, panel } from "../../shared/dom.js";
import { chips, group, submitButton } from "../../shared/forms.js";
import { canActAs } from "../../shared/session.js";
import {
  describePerson,
  describePlace,
  joinParts,
  shortName,
  spoken,
  timeOfDay,
  timeSince,
  toMilliseconds,
} from "../../shared/wording.js";
import { isMaydayDelayed, reportOnMayday, unsentReportsOn, withUnsentDetails } from "../api/local-maydays.js";
import { linkStrip } from "../parts/strip.js";
import { unsentNotes } from "../parts/unsent.js";
import { addressOf } from "../route.js";
import { scrollToWhenDrawn } from "../scroll.js";
import { confirmFirst, openSheet } from "../sheet.js";
import { lunarName, openLunarSheet } from "./lunar.js";
import { openSendRitSheet, rescuerRows } from "./rit.js";

/** @import { Mayday, OutboxEntry, Scene, Subject, View } from "../types.js" */

/** @type {Record<Api.BoardMayday["trigger"], string>} */
const TRIGGERS = {
  voice: "",
  par: "did not answer a PAR",
  missing: "reported missing",
  emergency_button: "emergency button",
};
const FOUND_OUTCOMES = {
  rescued: "Rescued",
  self_rescued: "Self-rescued",
  accounted_for: "Accounted for",
  recovered: "Recovered",
};
/** @type {Record<Exclude<Api.TerminateMayday["outcome"], keyof typeof FOUND_OUTCOMES>, string>} */
const OTHER_OUTCOMES = {
  cancelled: "Cancelled",
  duplicate: "Duplicate",
  effort_terminated: "Effort terminated: still missing",
};
/** @type {Record<NonNullable<Api.TerminateMayday["injury"]>, string>} */
const INJURIES = { none: "Not injured", injured: "Injured", fatal: "Fatal" };

/** Identifies a mayday. One that turns from a drill's into a real one gets a new key. @param {Mayday} mayday */
export const maydayKey = (mayday) => mayday.entry?.id ?? `${mayday.incident} ${mayday.mayday} ${mayday.mode}`;

/** @param {Mayday} mayday */
const titleOf = (mayday) => (mayday.mayday ? `Mayday ${mayday.mayday}` : "Mayday");

/** @param {Scene | null} scene Null for a mayday whose incident is not on the screen. @param {Mayday} known */
export function maydayCard(scene, known) {
  const mayday = withUnsentDetails(known);
  const unsent = unsentReportsOn(mayday);
  return h(
    "article.mayday",
    { key: maydayKey(mayday), "aria-label": titleOf(mayday), classes: { unanswered: !mayday.acknowledged_at } },
    h(
      "div.head",
      h("strong", `${scene?.isDrill ? "DRILL " : ""}${titleOf(mayday).toUpperCase()}`),
      h("span.state", describeState(mayday)),
      h("time", timeSince(mayday.declared_at, scene?.now ?? now())),
    ),
    isMaydayDelayed(mayday) && h("p.unsent.large", "NOT SENT. USE THE RADIO."),
    h("h2", describePerson(mayday, mayday.incident)),
    detailList(scene, mayday),
    scene && rescuerRows(scene, mayday),
    unsentNotes(unsent),
    cardButtons(scene, mayday, unsent),
  );
}

/** @param {Mayday} mayday */
function describeState(mayday) {
  if (mayday.entry && !mayday.entry.sent) return isMaydayDelayed(mayday) ? "only on this screen" : "sending…";
  return mayday.acknowledged_at ? "acknowledged" : "NOT ACKNOWLEDGED";
}

/** @param {Scene | null} scene @param {Mayday} mayday */
function detailList(scene, mayday) {
  const lastKnown = mayday.entry ? (scene?.crew(mayday.unit) ?? {}) : mayday.last_known;
  const lastPlace = joinParts(describePlace(lastKnown), spoken(lastKnown.assignment));
  const reportingUnit = mayday.reporting_unit && shortName(mayday.reporting_unit, mayday.incident);
  const unparsed = Object.entries(mayday.unparsed ?? {}).map(([field, value]) => `${field}: ${JSON.stringify(value)}`);
  /** @type {(label: string, value?: string | false | null, style?: string) => HTMLElement | null} */
  const row = (label, value, style = "") =>
    value ? h(`div${style}`, { key: label }, h("dt", label), h("dd", value)) : null;
  return h(
    "dl",
    row("Location", mayday.location, ".where"),
    row("Last known", lastPlace || (!mayday.location && "not known"), ".where"),
    row("Problem", joinParts(spoken(mayday.cause), mayday.trigger && TRIGGERS[mayday.trigger])),
    row("Air", typeof mayday.air_psi === "number" && `${mayday.air_psi} psi`),
    row("Channel", mayday.channel),
    row("Needs", mayday.needs),
    row("Doing", mayday.assignment),
    row("Called by", joinParts(reportingUnit, mayday.reported_by)),
    row("Heard", mayday.text),
    row("Also said", unparsed.join(", ").slice(0, 600)),
  );
}

/** @param {Scene | null} scene @param {Mayday} mayday @param {OutboxEntry[]} unsent */
function cardButtons(scene, mayday, unsent) {
  const canCommand = scene ? scene.canCommand : canActAs("command");
  const canUpdate = canCommand || (scene ? scene.canDispatch : canActAs("dispatcher"));
  const canMakeReal = canUpdate && scene?.isDrill && !mayday.real;
  // Acknowledge is disabled rather than removed once it is done, so that no other button slides under the finger.
  const disabled = Boolean(mayday.acknowledged_at) || unsent.some((entry) => entry.type === "mayday.acknowledged");
  const acknowledge = () => reportOnMayday(mayday, "mayday.acknowledged", {});
  return h(
    "div.row",
    canCommand && button("Acknowledge", acknowledge, ".main", { key: "acknowledge", disabled }),
    canUpdate && button(lunarName(scene), () => openLunarSheet(scene, mayday, titleOf(mayday)), "", { key: "lunar" }),
    canCommand && scene && button("Send RIT", () => openSendRitSheet(scene, mayday), "", { key: "rit" }),
    canCommand && button("End…", () => openEndSheet(mayday), "", { key: "end" }),
    canMakeReal && button("Report it as real…", () => confirmReal(mayday), ".grave", { key: "real" }),
  );
}

/** @param {Mayday} mayday */
function openEndSheet(mayday) {
  openSheet(
    `End ${titleOf(mayday).toLowerCase()}: ${describePerson(mayday, mayday.incident)}`,
    ({ outcome, injury }) =>
      reportOnMayday(mayday, "mayday.terminated", /** @type {Api.TerminateMayday} */ ({ outcome, injury })),
    group("Found", chips("outcome", Object.entries(FOUND_OUTCOMES), null, { required: true })),
    group("Otherwise", chips("outcome", Object.entries(OTHER_OUTCOMES))),
    group("Injury", chips("injury", Object.entries(INJURIES))),
    h("div.row.stuck", submitButton("End the mayday", ".danger")),
  );
}

/** @param {Mayday} mayday */
function confirmReal(mayday) {
  confirmFirst(
    "A real mayday",
    "The drill ends and the incident is live: dispatch and the pagers hear of it. Say so on the radio too.",
    "Yes, it is REAL",
    () => reportOnMayday(mayday, "mayday.updated", { real: true }),
  );
}

/** Lists what the profile has command say to the person in trouble. @param {Scene} scene */
export function promptsPanel({ profile }) {
  if (!profile) return null;
  const { name, items } = profile.mnemonic;
  const prompts = profile.prompts?.map((prompt) => h("li", prompt.text));
  return panel("Read out", h("ul.prompts", prompts), h("p.quiet", `${name}: ${items.join(" · ")}`));
}

/** @param {Scene} scene */
export function endedMaydaysPanel({ board, incident }) {
  const rows = board.maydays.flatMap((mayday) => {
    if (!mayday.ended_at) return [];
    const person = `${mayday.mayday}: ${describePerson(mayday, incident)}`;
    const outcome = spoken(mayday.outcome ?? "the drill ended");
    return h("li", joinParts(person, outcome, mayday.injury !== "none" && mayday.injury, timeOfDay(mayday.ended_at)));
  });
  return rows.length > 0 && panel("Ended maydays", h("ul", rows));
}

/** @param {Scene} scene @param {View} view */
function openMaydaysStrip({ maydays, incident, now }, view) {
  if (!maydays.length) return null;
  const title = `${maydays.length > 1 ? `${maydays.length} MAYDAYS` : "MAYDAY"}${view === "review" ? " OPEN NOW" : ""}`;
  const names = maydays
    .slice(0, 3)
    .map((mayday) => describePerson(mayday, incident) + (mayday.acknowledged_at ? "" : " (not acknowledged)"));
  const oldest = Math.min(...maydays.map((mayday) => toMilliseconds(mayday.declared_at)));
  const link = { key: "mayday", href: addressOf("command", incident), onclick: () => scrollToWhenDrawn(".takeover") };
  return linkStrip(link, ".down.open", `${title}: ${names.join("; ")}`, h("time", timeSince(oldest, now)));
}

/** @type {Subject} */
export const maydays = {
  strips: openMaydaysStrip,
  taskButtons: {
    "mayday.acknowledged": (scene, { mayday }) => ({
      label: "Acknowledge",
      onPress: () => scene.report("mayday.acknowledged", { mayday }),
    }),
  },
  unlistedAlerts: ["mayday_unacknowledged"],
};
