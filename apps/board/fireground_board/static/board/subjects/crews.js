// Crews: a card for each. A card keeps its place whatever the crew does, so that command always finds it there.

import { button, h } from "../../shared/dom.js";
import {
  capitalize,
  compareNames,
  describeMember,
  describeReport,
  joinParts,
  spoken,
  timeSince,
} from "../../shared/wording.js";
import { isDelayed } from "../api/outbox.js";
import { flaggedAlerts } from "../parts/alerts.js";
import { describeDueOut } from "./air.js";
import { openCrewSheet } from "./assignments.js";
import { describeDoubt, openFoundSheet } from "./missing.js";
import { memberParButton } from "./par.js";

/** @import { Attributes } from "../../shared/dom.js" */
/** @import { Child, Crew, Scene } from "../types.js" */

/** A tablet shows this many cards in two columns, and then opens a third. Beyond three full columns, the cards scroll. */
const MAX_WIDE_CARDS = 12;
const MAX_CARDS_IN_SIGHT = 18;
/** For each incident, its units in the order in which this page first showed them. @type {Map<string, string[]>} */
const places = new Map();

/** @param {Scene} scene @param {Child} note It stands after the last card. */
export function crewCards(scene, note) {
  const { responding, members } = scene.board;
  const crews = [...scene.crews, ...[...responding].sort((a, b) => compareNames(a.unit, b.unit))];
  const order = [...new Set([...(places.get(scene.incident) ?? []), ...crews.map((crew) => crew.unit)])];
  places.set(scene.incident, order);
  const cards = [
    ...crews
      .sort((a, b) => order.indexOf(a.unit) - order.indexOf(b.unit))
      .map((crew) => (responding.includes(crew) ? respondingCard(scene, crew) : crewCard(scene, crew))),
    ...members.map((member) => memberCard(scene, member)),
  ];
  return h(
    "section.cards",
    {
      "aria-label": "Crews",
      classes: { crowded: cards.length > MAX_WIDE_CARDS, scrolling: cards.length > MAX_CARDS_IN_SIGHT },
    },
    cards.length ? cards : h("p.quiet", "No crew has checked in."),
    note,
  );
}

/** @param {Scene} scene @param {Crew} crew */
export function crewCard(scene, crew) {
  const { unit, division } = crew;
  const { board, now } = scene;
  const roles = Object.keys(board.roles).filter((role) => board.roles[role] === unit && role !== crew.assignment);
  const job = crew.rescuing ? joinParts("RIT in", crew.rescue_status) : spoken(crew.assignment);
  const isOffWorkingChannel = crew.channel !== (board.working_channel ?? board.channel);
  const airReadings = crew.members.flatMap((member) => member.air_psi ?? []);
  const lastHeard = Math.max(0, ...crew.members.map((member) => Date.parse(member.last_heard_at ?? "") || 0));
  const clocks = joinParts(
    crew.inside_since && `IN ${timeSince(crew.inside_since, now)}`,
    describeDueOut(crew, now),
    airReadings.length > 0 && `${Math.min(...airReadings)} psi`,
    crew.inside_since && lastHeard && `heard ${timeSince(lastHeard, now)} ago`,
    crew.rehab_since && `Rehab ${timeSince(crew.rehab_since, now)}`,
  );
  const content = [
    h(
      "span.line",
      h("strong", scene.shortName(unit)),
      h("b.count", { title: "People" }, `×${crew.count || "?"}`),
      h("b.place", division && (division.length < 3 ? `Div ${division.toUpperCase()}` : capitalize(division))),
      isOffWorkingChannel && h("span.channel", crew.channel),
    ),
    h("span.job", capitalize(joinParts(job, ...roles.map(spoken), crew.location)) || "No assignment"),
    h("span.time", clocks),
    h("span.flags", flags(scene, crew)),
  ];
  const classes = { inside: crew.hazard_zone, down: scene.isAnyoneUnaccounted(unit) };
  const action = scene.subjects.map((subject) => subject.cardButton?.(scene, crew)).find(Boolean);
  const onPress = scene.canCommand ? () => openCrewSheet(scene, crew) : null;
  return card(scene, { key: unit, classes }, content, onPress, action);
}

/** Lists what is wrong with a crew, the gravest first. @param {Scene} scene @param {Crew} crew */
function flags(scene, { unit }) {
  const { board } = scene;
  const maydays = scene.maydaysOf(unit);
  const doubt = board.doubts.find((one) => one.unit === unit);
  const missing = board.missing.filter((member) => member.unit === unit).length;
  const kinds = new Set(flaggedAlerts(board).flatMap((alert) => (alert.unit === unit ? alert.kind : [])));
  kinds.delete("member_missing");
  const missedCalls = board.par?.missed_calls[unit];
  const unsent = scene.unsent.findLast((entry) => entry.data.unit === unit && isDelayed(entry));
  return [
    maydays.length > 0 && h("span.flag.down", maydays.some((mayday) => mayday.unit === unit) ? "MAYDAY" : "MAYDAY?"),
    missing > 0 && h("span.flag.down", `${missing} MISSING`),
    doubt && h("span.flag.down", { title: describeDoubt(scene, doubt) }, `${doubt.lacking || "ALL"} IN DOUBT`),
    unsent && h("span.unsent", { title: describeReport(unsent) }, "NOT SENT"),
    Boolean(missedCalls) && h("span.flag", `⚠ no answer ×${missedCalls}`),
    [...kinds].map((kind) => h("span.flag", { key: kind }, `⚠ ${spoken(kind)}`)),
  ];
}

/** @param {Scene} scene @param {Crew} crew */
function respondingCard(scene, { unit, count, assignment }) {
  const canCheckIn = scene.canCommand || scene.canDispatch;
  const content = [
    h("span.line", h("strong", scene.shortName(unit)), h("b.count", `×${count || "?"}`)),
    h("span.job", joinParts("Responding", spoken(assignment))),
    h("span.time", canCheckIn && "Tap to check in"),
  ];
  const checkIn = canCheckIn ? () => scene.report("unit.checked_in", { unit }) : null;
  return card(scene, { key: unit, classes: { responding: true } }, content, checkIn, null, "check in");
}

/** @param {Scene} scene @param {Api.BoardMember} member */
function memberCard(scene, member) {
  const content = [
    h("b.job", describeMember(member, scene.incident)),
    h("span.job", "On no crew"),
    h("span.time", member.inside_since && `IN ${timeSince(member.inside_since, scene.now)}`),
    h("span.flags", member.in_doubt && h("span.flag.down", "IN DOUBT")),
  ];
  const classes = { inside: member.inside_since, down: member.in_doubt };
  const onPress = scene.canCommand ? () => openFoundSheet(scene, member) : null;
  return card(
    scene,
    { key: `member ${member.id ?? member.name}`, classes },
    content,
    onPress,
    memberParButton(scene, member),
  );
}

/**
 * The cards of a closed incident take no taps.
 * @param {Scene} scene @param {Attributes} attributes @param {Child} content @param {(() => void) | null} onPress
 * @param {Child} action The button at the card's right.
 * @param {string} purpose What a tap does. When that changes, the button is a new one, and so is briefly guarded.
 */
function card(scene, attributes, content, onPress, action, purpose = "open") {
  const isOpen = scene.board.status === "open";
  const face = onPress && isOpen ? button(content, onPress, ".face", { key: purpose }) : h("div.face", content);
  return h("div.crew", attributes, face, isOpen && action);
}
