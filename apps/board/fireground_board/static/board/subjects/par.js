// PAR, the personnel accountability report: a roll call in which every crew counts its members.
// A row keeps its place when it is answered, so that the next row does not slide under the finger.

import { button, h } from "../../shared/dom.js";
import { answerButtons, chips, group } from "../../shared/forms.js";
import { compareNames, joinParts, plural, timeSince, toMilliseconds } from "../../shared/wording.js";
import { isDelayed } from "../api/outbox.js";
import { memberOptions } from "../parts/crew-choices.js";
import { countPeople } from "../parts/figures.js";
import { scrollToWhenDrawn } from "../scroll.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Child, Crew, OpenPar, OutboxEntry, Scene, Subject } from "../types.js" */

const GOOD_RESULT_SHOWN_MS = 60_000;

/** @param {Scene} scene */
const unsentStart = (scene) => scene.unsent.findLast((entry) => entry.type === "par.started");

/** Starts a PAR unless one is under way, and scrolls to it. @param {Scene} scene */
function startPar(scene) {
  if (!scene.board.par && !unsentStart(scene)) scene.report("par.started", {});
  scrollToWhenDrawn(".par");
}

/**
 * Returns the server's open PAR, or one that was started while the link was down.
 * @param {Scene} scene @returns {OpenPar | null}
 */
function currentPar(scene) {
  const start = unsentStart(scene);
  if (!start) return scene.board.par && { ...scene.board.par, unsent: scene.unsent };
  if (!isDelayed(start)) return null;
  const expected = scene.crews.map((crew) => crew.unit);
  const unsent = scene.unsent.filter((entry) => entry.order > start.order);
  const awaited = expected.filter((unit) => !unsent.some((entry) => isAnswerFor(scene, unit, entry)));
  return { started_at: start.at, expected, awaited, missed_calls: {}, unsent };
}

/** @param {Scene} scene */
export function parPanel(scene) {
  const par = currentPar(scene);
  if (!par) return lastResultPanel(scene);
  const title = joinParts(
    par.par ? `PAR ${par.par}` : "PAR",
    `${par.awaited.length} of ${par.expected.length} to answer`,
    timeSince(par.started_at, scene.now),
  );
  /** @param {string} id */
  const division = (id) => scene.crew(id)?.division ?? "";
  // The rows go by division, with those in no division last.
  const rows = [...par.expected]
    .sort(
      (a, b) =>
        Number(!division(a)) - Number(!division(b)) || compareNames(division(a), division(b)) || compareNames(a, b),
    )
    .map((id) => parRow(scene, par, id));
  return h(
    "section.panel.par",
    { key: "par", "aria-label": "PAR" },
    h("h2", title, !par.par && h("span.unsent", "NOT SENT")),
    scene.canCommand && h("div.row", divisionButtons(scene, par)),
    h("ul", rows),
  );
}

/** A PAR that did not account for everyone stays on the screen until the next one starts. @param {Scene} scene */
function lastResultPanel(scene) {
  const last = scene.board.last_par;
  if (!last || (last.all_accounted && scene.now - Date.parse(last.completed_at) > GOOD_RESULT_SHOWN_MS)) return null;
  const names = last.unanswered.map((id) => scene.shortName(id));
  const silent = names.length > 0 && `no answer from ${names.join(", ")}`;
  const result = last.all_accounted ? "✓ all accounted for" : "⚠ NOT all accounted for";
  return h(
    "section.panel.par",
    { key: "result", "aria-label": "Last roll call" },
    h("h2", joinParts(`PAR ${last.par}: ${result}`, silent, `${timeSince(last.completed_at, scene.now)} ago`)),
  );
}

/**
 * Offers one answer for each division of several crews. The button is disabled once any of those crews has been
 * called, or if one of them must give its own count.
 * @param {Scene} scene @param {OpenPar} par
 */
function divisionButtons(scene, par) {
  /** @param {Crew} crew */
  const isUncalled = ({ unit }) =>
    par.awaited.includes(unit) && !par.missed_calls[unit] && !par.unsent.some(({ data }) => data.unit === unit);
  const keys = new Set(scene.board.units.flatMap((crew) => crew.division?.toLowerCase() || []));
  return [...keys].sort(compareNames).map((key) => {
    const crews = scene.crews.filter((crew) => crew.division?.toLowerCase() === key);
    const [{ division }] = crews;
    const count = countPeople(crews);
    const disabled =
      !crews.every((crew) => canAnswerAll(scene, crew) && isUncalled(crew)) ||
      par.unsent.some(({ data }) => data.division === division);
    const answer = () => scene.report("par.reported", { par: par.par, division, count });
    return crews.length > 1 && button(`Div ${division}: all ${count}`, answer, "", { key, disabled });
  });
}

/**
 * A crew with a mayday, a missing member or no head count is never offered "All".
 * @param {Scene} scene @param {Crew} crew
 */
const canAnswerAll = (scene, { unit, count }) =>
  count > 0 && !scene.maydaysOf(unit).length && !scene.board.missing.some((member) => member.unit === unit);

/** @param {Scene} scene @param {string} id A unit, or a member on no crew. @param {OutboxEntry} entry */
const isAnswerFor = (scene, id, { type, data }) =>
  type === "par.reported" &&
  (data.division
    ? data.division.toLowerCase() === scene.crew(id)?.division?.toLowerCase()
    : (data.unit ?? data.member) === id);

/** @param {Scene} scene @param {OpenPar} par @param {string} id A unit, or a member on no crew. */
function parRow(scene, par, id) {
  const crew = scene.crew(id);
  const member = crew ? null : scene.board.members.find((person) => person.id === id);
  const unsentAnswer = par.unsent.find((entry) => isAnswerFor(scene, id, entry));
  const unsentMisses = par.unsent.filter(({ type, data }) => type === "par.unanswered" && data.unit === id);
  const missed = (par.missed_calls[id] ?? 0) + unsentMisses.length;
  const isAwaited = par.awaited.includes(id) && !unsentAnswer;
  const result = isAwaited ? null : resultOf(scene, par, id, unsentAnswer);
  const note = joinParts(
    crew?.division && `div ${crew.division}`,
    isAwaited && missed > 0 && `⚠ ${plural(missed, "call")} missed`,
  );
  const classes = { settled: result && !result.isDoubtful, doubtful: result?.isDoubtful };
  const reportPresent = () => scene.report("par.reported", { par: par.par, member: id });
  return h(
    "li",
    { key: id, "aria-label": scene.shortName(id), classes },
    h("div.words", h("strong", member?.name || scene.shortName(id)), h("small", note)),
    result && h("span.result", result.text),
    isAwaited && scene.canCommand && (crew ? rowButtons(scene, par, crew) : button("Here", reportPresent)),
  );
}

/** @param {Scene} scene @param {OpenPar} par @param {Crew} crew */
function rowButtons(scene, { par }, crew) {
  const { unit, count } = crew;
  return [
    canAnswerAll(scene, crew) &&
      button(`All ${count}`, () => scene.report("par.reported", { par, unit, count }), ".main", { key: "all" }),
    button("Count…", () => openAnswerSheet(scene, crew), "", { key: "count" }),
    button("No answer", () => scene.report("par.unanswered", { unit }), "", { key: "silent" }),
  ];
}

/**
 * Says why a row is no longer awaited.
 * @param {Scene} scene @param {OpenPar} par @param {string} id @param {OutboxEntry} [unsentAnswer]
 * @returns {{text: Child, isDoubtful?: boolean}}
 */
function resultOf(scene, par, id, unsentAnswer) {
  const { maydays, alerts, members } = scene.board;
  if (unsentAnswer) return { text: isDelayed(unsentAnswer) ? h("span.unsent", "Answered · NOT SENT") : "sending…" };
  const startedAt = toMilliseconds(par.started_at);
  if (
    maydays.some(
      ({ unit, trigger, declared_at }) => unit === id && trigger === "par" && Date.parse(declared_at) >= startedAt,
    )
  )
    return { text: "⚠ No answer: mayday", isDoubtful: true };
  if (alerts.some((alert) => alert.kind === "par_discrepancy" && alert.unit === id))
    return { text: "⚠ Does not agree", isDoubtful: true };
  if (scene.maydaysOf(id).length) return { text: "⚠ Answered; mayday open", isDoubtful: true };
  const everyone = [...members, ...scene.crews.flatMap((crew) => crew.members)];
  const isOnScene = scene.crew(id) || everyone.some((member) => member.id === id);
  return isOnScene ? { text: "✓ Answered" } : { text: "Checked out", isDoubtful: true };
}

/** @param {Scene} scene @param {Crew} crew */
function openAnswerSheet(scene, { unit, count, members }) {
  const par = unsentStart(scene) ? null : scene.board.par?.par;
  const highest = Math.min(Math.max(count + 1, 6), 20);
  const counts = new Set([...Array(highest + 1).keys(), count]);
  openSheet(
    `PAR answer of ${scene.shortName(unit)}`,
    (values) => scene.report("par.reported", { par, unit, count: Number(values.count), missing: values["missing[]"] }),
    h("p", count ? `The board has ${count} on this crew.` : "The board has no head count for this crew."),
    members.length > 0 && group("Who is not with them?", chips("missing[]", memberOptions(members))),
    group("How many did they count?", answerButtons("count", [...counts])),
  );
}

/** @type {Subject} */
export const par = {
  footerButtons: (scene) => button("PAR", () => startPar(scene), "", { key: "par" }),
  crewButtons: (scene, crew) => sheetButton("PAR answer", () => openAnswerSheet(scene, crew)),
  taskButtons: {
    "par.completed": (scene) => ({
      label: scene.board.par ? "Go to PAR" : "Start PAR",
      onPress: () => startPar(scene),
    }),
  },
  alertRanks: { par_unanswered: 30, par_discrepancy: 40 },
};
