// Crews: a card for each, grouped by division, with the divisions that have someone inside first.

import { button, h } from "../../shared/dom.js";
import { capitalize, compareNames, describeMember, joinParts, spoken, timeSince } from "../../shared/wording.js";
import { isDelayed } from "../api/outbox.js";
import { flaggedAlerts } from "../parts/alerts.js";
import { countPeople, headCount } from "../parts/figures.js";
import { openCrewSheet } from "./assignments.js";
import { openFoundSheet } from "./missing.js";

/** @import { Attributes } from "../../shared/dom.js" */
/** @import { Child, Crew, OutboxEntry, Scene } from "../types.js" */

/** @param {Scene} scene */
export function crewsByDivision(scene) {
  const divisions = groupByDivision(scene.crews).map(([title, crews]) => {
    const total = `${headCount(crews)} ${countPeople(crews) === 1 ? "person" : "people"}`;
    const cards = crews.map((crew) => crewCard(scene, crew));
    return section(title, cards, total);
  });
  const withoutCrew = scene.board.members.map((member) => memberCard(scene, member));
  const responding = scene.board.responding
    .filter((crew) => !scene.crew(crew.unit))
    .map((crew) => respondingCard(scene, crew));
  return h(
    "div.divisions",
    divisions,
    section("On no crew", withoutCrew),
    section("Responding", responding),
    !scene.crews.length && h("p.quiet", "No crew has checked in."),
  );
}

/** @param {string} title @param {Child[]} cards */
const section = (title, cards, total = "") =>
  cards.length > 0 &&
  h("section.division", { key: title, "aria-label": title }, h("h2", title, h("small", total)), h("div.cards", cards));

/** @param {Crew[]} crews */
function groupByDivision(crews) {
  /** @type {Map<string, Crew[]>} */
  const groups = new Map();
  for (const crew of crews) groups.set(divisionTitle(crew), [...(groups.get(divisionTitle(crew)) ?? []), crew]);
  /** @param {[string, Crew[]]} group */
  const rank = ([title, crews]) => (title === "Not assigned" ? 2 : crews.some((crew) => crew.hazard_zone) ? 0 : 1);
  return [...groups].sort((a, b) => rank(a) - rank(b) || compareNames(a[0], b[0]));
}

/** @param {Crew} crew */
function divisionTitle({ division, hazard_zone, assignment }) {
  if (division) return division.length < 3 ? `Division ${division.toUpperCase()}` : capitalize(division);
  if (hazard_zone) return "Inside, no division";
  return assignment ? "Outside" : "Not assigned";
}

/** @param {Scene} scene @param {Crew} crew */
function crewCard(scene, crew) {
  const { unit } = crew;
  const { board } = scene;
  const maydays = scene.maydaysOf(unit);
  const alertKinds = new Set(flaggedAlerts(board).flatMap((alert) => (alert.unit === unit ? alert.kind : [])));
  const roles = Object.keys(board.roles).filter((role) => board.roles[role] === unit && role !== crew.assignment);
  const airReadings = crew.members.flatMap((member) => member.air_psi ?? []);
  const lowestAir = airReadings.length > 0 && `${Math.min(...airReadings)} psi`;
  const unsent = scene.unsent.findLast(
    (entry) => entry.data.unit === unit && entry.type.startsWith("unit.") && isDelayed(entry),
  );
  const job = crew.rescuing ? joinParts("RIT in", crew.rescue_status) : spoken(crew.assignment);
  const content = [
    h(
      "span.line",
      h("strong", scene.shortName(unit)),
      h("b.count", { title: "People" }, `×${crew.count || "?"}`),
      h("span.channel", crew.channel),
    ),
    h("span.job", capitalize(joinParts(job, ...roles.map(spoken), crew.location))),
    crew.inside_since && h("span.time", joinParts(`INSIDE ${timeSince(crew.inside_since, scene.now)}`, lowestAir)),
    maydays.length > 0 && h("span.flag.down", maydays.some((mayday) => mayday.unit === unit) ? "MAYDAY" : "MAYDAY?"),
    [...alertKinds].map((kind) => h("span.flag", { key: kind }, `⚠ ${spoken(kind)}`)),
    unsent && h("span.unsent", `NOT SENT · ${describeUnsent(unsent)}`),
  ];
  const classes = { inside: crew.hazard_zone, down: maydays.length > 0, doubtful: crew.isUnsent };
  return card(scene, { key: unit, classes }, content, () => openCrewSheet(scene, crew));
}

/** @param {OutboxEntry} entry */
const describeUnsent = ({ type, data }) =>
  type === "unit.assigned"
    ? joinParts(spoken(data.assignment), data.division && `div ${data.division}`)
    : spoken(type.slice("unit.".length));

/** @param {Scene} scene @param {Crew} crew */
function respondingCard(scene, { unit, count, assignment }) {
  const content = [
    h("span.line", h("strong", scene.shortName(unit)), h("b.count", `×${count || "?"}`)),
    h("span.job", joinParts(spoken(assignment), scene.canCommand && "Tap to check in")),
  ];
  const checkIn = () => scene.report("unit.checked_in", { unit });
  return card(scene, { key: unit, classes: { doubtful: true } }, content, checkIn);
}

/** @param {Scene} scene @param {Api.BoardMember} member */
function memberCard(scene, member) {
  const content = h("span.job", describeMember(member, scene.incident));
  return card(scene, { key: member.id ?? member.name }, content, () => openFoundSheet(scene, member));
}

/**
 * A card is a button only for a key that can command.
 * @param {Scene} scene @param {Attributes} attributes @param {Child} content @param {() => void} onPress
 */
const card = (scene, attributes, content, onPress) =>
  scene.canCommand ? button(content, onPress, ".crew", attributes) : h("div.crew", attributes, content);
