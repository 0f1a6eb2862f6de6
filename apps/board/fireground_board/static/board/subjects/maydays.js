// Maydays: the card that says who, where and for how long, and the buttons that acknowledge and end a mayday.

import { now } from "../../shared/clock.js";
import { button, h, panel } from "../../shared/dom.js";
import { answerButtons, chips, group, submitButton } from "../../shared/forms.js";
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
  withoutAgency,
} from "../../shared/wording.js";
import { isMaydayDelayed, maydayOfEntry, reportOnMayday, unsentReportsOn } from "../api/local-maydays.js";
import { hasDraft } from "../drafts.js";
import { describeLastHeard } from "../parts/members.js";
import { linkStrip } from "../parts/strip.js";
import { unsentNotes } from "../parts/unsent.js";
import { addressOf } from "../route.js";
import { scrollToWhenDrawn, withKey } from "../scroll.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";
import { lunarDraft, lunarName, openLunarSheet } from "./lunar.js";
import { openMoveMaydaySheet } from "./placing.js";
import { describeRescuers, openSendRitSheet } from "./rit.js";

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
const needsAnswer = (mayday) => !mayday.acknowledged_at || Boolean(mayday.called_again_at);

/** @param {Mayday} mayday */
const titleOf = (mayday) => (mayday.mayday ? `Mayday ${mayday.mayday}` : "Mayday");

/** @param {Scene | null} scene Null for a mayday whose incident is not on the screen. @param {Mayday} mayday */
export function maydayCard(scene, mayday) {
  const unsent = unsentReportsOn(mayday);
  return h(
    "article.mayday",
    { key: maydayKey(mayday), "aria-label": titleOf(mayday), classes: { unanswered: needsAnswer(mayday) } },
    h(
      "div.head",
      h("strong", `${scene?.isDrill ? "DRILL " : ""}${titleOf(mayday).toUpperCase()}`),
      h("span.state", describeState(mayday)),
      h("time", timeSince(mayday.declared_at, scene?.now ?? now())),
    ),
    // This part has a fixed height, so that the buttons below it stay where they are as details come in.
    h(
      "div.details",
      isMaydayDelayed(mayday) && h("p.unsent", "NOT SENT. USE THE RADIO."),
      h("h2", describePerson(mayday, mayday.incident)),
      detailList(scene, mayday),
      unsentNotes(unsent),
    ),
    cardButtons(scene, mayday, unsent),
  );
}

/** @param {Mayday} mayday */
function describeState(mayday) {
  if (mayday.entry && !mayday.entry.sent) return isMaydayDelayed(mayday) ? "only on this screen" : "sending…";
  if (mayday.called_again_at) return "CALLED AGAIN";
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
    !mayday.location && row("Last known", lastPlace || "not known", ".where"),
    row("RIT", scene && describeRescuers(scene, mayday)),
    row("Problem", joinParts(spoken(mayday.cause), mayday.trigger && TRIGGERS[mayday.trigger])),
    row("Air", typeof mayday.air_psi === "number" && `${mayday.air_psi} psi`),
    row("Needs", mayday.needs),
    row("Radio", scene && describeLastHeard(scene.member(mayday.member), scene.now)),
    mayday.location && row("Last known", lastPlace),
    row("Channel", mayday.channel),
    row("Doing", mayday.assignment !== spoken(lastKnown.assignment) && mayday.assignment),
    row("Called by", joinParts(reportingUnit, mayday.reported_by)),
    row("Heard", mayday.text),
    row("Also said", unparsed.join(", ").slice(0, 600)),
  );
}

/** @param {Scene | null} scene @param {Mayday} mayday @param {OutboxEntry[]} unsent */
function cardButtons(scene, mayday, unsent) {
  const canCommand = scene ? scene.canCommand : canActAs("command");
  const canDispatch = scene ? scene.canDispatch : canActAs("dispatcher");
  const canUpdate = canCommand || canDispatch || Boolean(scene?.ownUnit && scene.ownUnit === mayday.unit);
  const canMove = canDispatch && !canCommand && scene && !scene.isDrill;
  const lunarStyle = hasDraft(lunarDraft(mayday)) ? ".warning" : "";
  const canMakeReal = canUpdate && scene?.isDrill && !mayday.real;
  // Acknowledge is disabled rather than removed once it is done, so that no other button slides under the finger.
  const disabled = !needsAnswer(mayday) || unsent.some((entry) => entry.type === "mayday.acknowledged");
  const acknowledge = () => reportOnMayday(mayday, "mayday.acknowledged", {});
  return h(
    "div.row",
    canCommand && button("Acknowledge", acknowledge, ".main", { key: "acknowledge", disabled }),
    canUpdate && button(lunarName(scene), () => openLunarSheet(scene, mayday), lunarStyle, { key: "lunar" }),
    canCommand && scene && button("Send RIT", () => openSendRitSheet(scene, mayday), "", { key: "rit" }),
    canCommand && button("End…", () => openEndSheet(mayday), "", { key: "end" }),
    canMove && button("Move…", () => openMoveMaydaySheet(mayday), "", { key: "move" }),
    canMakeReal &&
      button("Real…", () => confirmReal(mayday), ".grave", { key: "real", "aria-label": "Report it as real…" }),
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
    group(
      "Not at this incident",
      sheetButton("Move it…", () => openMoveMaydaySheet(mayday)),
    ),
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
export function endedMaydaysPanel(scene) {
  const rows = scene.board.maydays.flatMap((mayday) => {
    const { ended_at, outcome, injury } = mayday;
    if (!ended_at) return [];
    const person = `${mayday.mayday}: ${describePerson(mayday, scene.incident)}`;
    const ending =
      outcome === "moved" ? "MOVED: the mayday goes on at another incident" : spoken(outcome ?? "the drill ended");
    const words = h("span.words", joinParts(person, ending, injury !== "none" && injury, timeOfDay(ended_at)));
    const canAmend = scene.canCommand && outcome && outcome !== "moved" && outcome !== "duplicate";
    return h("li", words, canAmend && button("Amend…", () => openAmendSheet(mayday, outcome)));
  });
  return rows.length > 0 && panel("Ended maydays", h("ul", rows));
}

/** @param {Api.BoardMayday} mayday @param {Api.TerminateMayday["outcome"]} ending */
function openAmendSheet(mayday, ending) {
  openSheet(
    `Amend mayday ${mayday.mayday}: ${describePerson(mayday, mayday.incident)}`,
    ({ outcome = ending, injury }) => {
      if (outcome === ending && injury === mayday.injury) return;
      reportOnMayday(mayday, "mayday.terminated", /** @type {Api.TerminateMayday} */ ({ outcome, injury }));
    },
    ending === "effort_terminated" && group("Found since", answerButtons("outcome", Object.entries(FOUND_OUTCOMES))),
    group("Injury", answerButtons("injury", Object.entries(INJURIES))),
  );
}

/** Lets dispatch declare a mayday at one incident. @param {Scene} scene */
function confirmMaydayAt(scene) {
  const title = `${scene.isDrill ? "Drill mayday" : "Mayday"} at ${scene.board.address ?? withoutAgency(scene.incident)}`;
  confirmFirst(title, "Record it now. Who and where come afterwards.", "RECORD MAYDAY", () =>
    openLunarSheet(scene, maydayOfEntry(scene.report("mayday.declared", {}))),
  );
}

/** @param {Scene} scene @param {View} view */
function openMaydaysStrip({ maydays, incident, now }, view) {
  if (!maydays.length) return null;
  const title = `${maydays.length > 1 ? `${maydays.length} MAYDAYS` : "MAYDAY"}${view === "review" ? " OPEN NOW" : ""}`;
  const names = maydays
    .slice(0, 3)
    .map((mayday) => describePerson(mayday, incident) + (needsAnswer(mayday) ? " (not acknowledged)" : ""));
  const oldest = Math.min(...maydays.map((mayday) => toMilliseconds(mayday.declared_at)));
  const reveal = () => scrollToWhenDrawn(withKey(maydayKey(maydays.find(needsAnswer) ?? maydays[0])));
  const link = { key: "mayday", href: addressOf(view === "crew" ? view : "command", incident), onclick: reveal };
  return linkStrip(link, ".down", `${title}: ${names.join("; ")}`, h("time", timeSince(oldest, now)));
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
  dispatchButtons: (scene) => button("Mayday here…", () => confirmMaydayAt(scene), ".grave"),
  alertButtons: {
    mayday_repeated: (scene, { mayday }) =>
      sheetButton("Acknowledge", () => scene.report("mayday.acknowledged", { mayday })),
  },
  alertRanks: { mayday_repeated: 1 },
};
