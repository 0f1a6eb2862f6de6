// PAR, the personnel accountability report: a roll call in which every crew counts its members.
// Each crew answers on its own card. A bar under the cards shows how far the roll call is, and then its result.

import { button, h } from "../../shared/dom.js";
import { answerButtons, chips, group } from "../../shared/forms.js";
import { compareNames, joinParts, timeSince } from "../../shared/wording.js";
import { isDelayed } from "../api/outbox.js";
import { memberOptions } from "../parts/crew-choices.js";
import { countPeople, headCount, unitsInside } from "../parts/figures.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";

/** @import { Crew, OpenPar, OutboxEntry, Scene, Subject } from "../types.js" */

const GOOD_RESULT_SHOWN_MS = 60_000;

/** @param {Scene} scene */
const unsentStart = (scene) => scene.unsent.findLast((entry) => entry.type === "par.started");

/** @param {Scene} scene */
function startPar(scene) {
  const start = () => scene.report("par.started", {});
  if (!scene.board.par && !unsentStart(scene)) start();
  else confirmFirst("A PAR is under way", "Record each answer on the crew's card.", "Start again from nothing", start);
}

/**
 * Returns the server's open PAR, or one that was started while the link was down. Unsent answers count in it.
 * @param {Scene} scene @returns {OpenPar | null}
 */
export function currentPar(scene) {
  const start = unsentStart(scene);
  const everyone = scene.crews.map((crew) => crew.unit);
  const local = start &&
    isDelayed(start) && { started_at: start.at, expected: everyone, awaited: everyone, missed_calls: {} };
  const par = start ? local : scene.board.par;
  if (!par) return null;
  const unsent = scene.unsent.filter((entry) => entry.order > (start?.order ?? 0));
  return {
    ...par,
    unsent,
    awaited: par.awaited.filter((id) => !unsent.some((entry) => isAnswerFor(scene, id, entry))),
  };
}

/** @param {Scene} scene @param {string} id A unit, or a member on no crew. @param {OutboxEntry} entry */
const isAnswerFor = (scene, id, { type, data }) =>
  type === "par.reported" &&
  (data.division
    ? data.division.toLowerCase() === scene.crew(id)?.division?.toLowerCase()
    : (data.unit ?? data.member) === id);

/** @param {Scene} scene @param {Crew} crew */
export const canAnswerFor = (scene, { unit }) => scene.canCommand || scene.ownUnit === unit;

/** A crew with anyone unaccounted for, or with no head count, is never offered "All". @param {Scene} scene @param {Crew} crew */
const canAnswerAll = (scene, { unit, count }) => count > 0 && !scene.isAnyoneUnaccounted(unit);

/** @param {Scene} scene @param {Api.AnswerPar} answer */
const reportAnswer = (scene, answer) => scene.report("par.reported", { par: currentPar(scene)?.par, ...answer });

/** @param {Scene} scene @param {Crew} crew */
export const reportAllOut = (scene, { unit, count }) => reportAnswer(scene, { unit, count: count || null, out: true });

/** The bar under the crews' cards. With no PAR to show, it counts the people in each division. @param {Scene} scene */
export function parBar(scene) {
  const par = currentPar(scene);
  if (!par) return lastResultBar(scene) ?? divisionsBar(scene);
  const title = `PAR${par.par ? ` ${par.par}` : ", NOT SENT"}: ${par.awaited.length} of ${par.expected.length} to answer`;
  return h(
    "section.par.open",
    { key: "par", "aria-label": "PAR" },
    h("h2", title),
    scene.canCommand && h("div.answers", divisionButtons(scene, par)),
  );
}

/** A PAR that did not account for everyone stays on the screen until the next one starts. @param {Scene} scene */
function lastResultBar(scene) {
  const { last_par: last, evacuation_at, alerts, missing, doubts } = scene.board;
  if (!last) return null;
  /** @param {string[]} units */
  const names = (units) => units.map((unit) => scene.shortName(unit)).join(", ");
  const inside = evacuation_at ? unitsInside(scene) : [];
  const isOvertaken =
    [...scene.maydays, ...missing, ...doubts].length > 0 ||
    scene.crews.some(({ unit }) => scene.isAnyoneUnaccounted(unit)) ||
    alerts.some(({ kind }) => kind === "par_discrepancy");
  const isGood = last.all_accounted && !isOvertaken && !inside.length;
  if (isGood && scene.now - Date.parse(last.completed_at) > GOOD_RESULT_SHOWN_MS) return null;
  const result = () => {
    if (isGood) return "✓ all accounted for";
    if (!last.all_accounted) return "⚠ NOT all accounted for";
    return isOvertaken ? "⚠ out of date: someone is unaccounted for since" : "⚠ all answered";
  };
  const text = joinParts(
    `PAR ${last.par}: ${result()}`,
    inside.length > 0 && `STILL INSIDE: ${names(inside)}`,
    last.unanswered.length > 0 && `no answer from ${names(last.unanswered)}`,
    `${timeSince(last.completed_at, scene.now)} ago`,
  );
  return h(
    "section.par",
    { key: "result", "aria-label": "Last roll call", classes: { doubtful: !isGood } },
    h("h2", text),
  );
}

/** Groups the crews by division, in order of name. @param {Scene} scene */
function divisions({ crews }) {
  const keys = new Set(crews.flatMap((crew) => crew.division?.toLowerCase() || []));
  return [...keys].sort(compareNames).map((key) => crews.filter((crew) => crew.division?.toLowerCase() === key));
}

/** @param {Scene} scene */
function divisionsBar(scene) {
  const counts = divisions(scene).map((crews) => `${divisionLabel(crews)}: ${headCount(crews)}`);
  return h(
    "section.par",
    { key: "divisions", "aria-label": "People in each division" },
    h("p.quiet", joinParts(...counts)),
  );
}

/** @param {Crew[]} crews */
const divisionLabel = ([{ division }]) => (division && division.length > 2 ? division : `Div ${division}`);

/**
 * Offers one answer for each division of several crews. The button is disabled once any of those crews has been
 * called, or if one of them must give its own count.
 * @param {Scene} scene @param {OpenPar} par
 */
function divisionButtons(scene, par) {
  /** @param {Crew} crew */
  const isUncalled = ({ unit }) =>
    par.awaited.includes(unit) && !par.missed_calls[unit] && !par.unsent.some(({ data }) => data.unit === unit);
  return divisions(scene)
    .filter((crews) => crews.length > 1)
    .map((crews) => {
      const [{ division }] = crews;
      const count = countPeople(crews);
      const disabled = !crews.every((crew) => canAnswerAll(scene, crew) && isUncalled(crew));
      const answer = () => reportAnswer(scene, { division, count });
      return button(`${divisionLabel(crews)}: all ${count}`, answer, "", { key: division, disabled });
    });
}

/** @param {Scene} scene @param {Crew} crew */
function crewParButton(scene, crew) {
  const { unit, count } = crew;
  const par = currentPar(scene);
  if (!par?.expected.includes(unit)) return null;
  if (!par.awaited.includes(unit)) return resultOf(scene, par, unit);
  if (!canAnswerFor(scene, crew)) return h("span.result", "To answer");
  if (!canAnswerAll(scene, crew)) return button("Count…", () => openAnswerSheet(scene, crew), "", { key: "count" });
  return button(`All ${count}`, () => reportAnswer(scene, { unit, count }), ".main", { key: "all" });
}

/** @param {Scene} scene @param {Api.BoardMember} member */
export function memberParButton(scene, { id }) {
  const par = currentPar(scene);
  if (!id || !par?.expected.includes(id)) return null;
  if (!par.awaited.includes(id)) return resultOf(scene, par, id);
  return scene.canCommand && button("Here", () => reportAnswer(scene, { member: id }), ".main");
}

/** Says how a crew that is no longer awaited stands. @param {Scene} scene @param {OpenPar} par @param {string} id */
function resultOf(scene, par, id) {
  const unsent = par.unsent.find((entry) => isAnswerFor(scene, id, entry));
  if (unsent) return h("span.result", isDelayed(unsent) ? "Answer not sent" : "sending…");
  if (scene.isAnyoneUnaccounted(id)) return h("span.result.doubtful", "⚠ Not all");
  if (scene.board.alerts.some(({ kind, unit }) => kind === "par_discrepancy" && unit === id))
    return h("span.result.doubtful", "⚠ Count differs");
  return h("span.result.settled", "✓ PAR");
}

/** @param {Scene} scene @param {Crew} crew */
export function openAnswerSheet(scene, { unit, count, members, hazard_zone }) {
  const highest = Math.min(Math.max(count + 1, 6), 20);
  const counts = new Set([...Array(highest + 1).keys(), count]);
  const places = [
    ["", "Still inside"],
    ["out", "Out"],
  ];
  openSheet(
    `PAR answer of ${scene.shortName(unit)}`,
    (values) =>
      reportAnswer(scene, {
        unit,
        count: Number(values.count),
        missing: values["missing[]"],
        out: Boolean(values.place),
      }),
    h("p", count ? `The board has ${count} on this crew.` : "The board has no head count for this crew."),
    hazard_zone && group("Those counted are", chips("place", places, "")),
    members.length > 0 && group("Not with them", chips("missing[]", memberOptions(members))),
    group("They counted", answerButtons("count", [...counts])),
    scene.canCommand && group("Or", silenceButton(scene, unit)),
  );
}

/** @param {Scene} scene @param {string} unit */
const silenceButton = (scene, unit) => sheetButton("No answer", () => scene.report("par.unanswered", { unit }));

/** @param {Scene} scene @param {Api.BoardAlert} alert */
function recountButton(scene, { unit }) {
  const crew = scene.crew(unit);
  return crew && button("Count…", () => openAnswerSheet(scene, crew));
}

/** @type {Subject} */
export const par = {
  footerButtons: (scene) => button("PAR", () => startPar(scene), "", { key: "par" }),
  cardButton: crewParButton,
  crewButtons: (scene, crew) => [
    sheetButton("PAR answer", () => openAnswerSheet(scene, crew)),
    silenceButton(scene, crew.unit),
  ],
  taskButtons: {
    "par.completed": (scene) => ({ label: scene.board.par ? "PAR open" : "Start PAR", onPress: () => startPar(scene) }),
  },
  alertButtons: {
    par_due: (scene) => sheetButton("Start PAR", () => startPar(scene)),
    par_unanswered: recountButton,
    par_discrepancy: recountButton,
  },
  alertRanks: { par_unanswered: 30, par_discrepancy: 40 },
};
