// The row of figures in the header and above a replay: clocks, head counts, the alarm and the number of alerts.

import { h } from "../../shared/dom.js";
import { duration, timeSince } from "../../shared/wording.js";
import { flaggedAlerts, openAlertsSheet } from "./alerts.js";

/** @import { Crew, Scene } from "../types.js" */

/** @param {Crew[]} crews */
export const countPeople = (crews) => crews.reduce((sum, crew) => sum + crew.count, 0);

/** Writes a head count, with a "+" if any of the crews has not given its own. @param {Crew[]} crews */
export const headCount = (crews, people = countPeople(crews)) =>
  `${people}${crews.some((crew) => !crew.count) ? "+" : ""}`;

/** @param {Scene} scene @param {boolean} isUpToDate If false, there may be alerts that the board has not heard of. */
export function figures(scene, isUpToDate = true) {
  const { board, now } = scene;
  const end = board.closed_at ? Date.parse(board.closed_at) : now;
  const alerts = flaggedAlerts(board).length;
  return h(
    "dl.clocks",
    figure("Incident", board.opened_at ? timeSince(board.opened_at, end) : "–"),
    parFigure(board, now),
    figure("Inside", insideCount(scene)),
    figure("On scene", headCount(board.units, board.personnel)),
    figure("Alarm", board.alarm),
    figure("Alerts", alerts ? `⚠${alerts}` : isUpToDate ? "0" : "?", {
      key: "alerts",
      classes: { loud: alerts > 0 },
      onclick: () => openAlertsSheet(scene),
    }),
  );
}

/** Lists the units that have anyone inside. Someone in trouble stays inside when their crew comes out. @param {Scene} scene */
export function unitsInside({ board }) {
  const crews = board.units.filter((crew) => crew.hazard_zone);
  const people = [
    ...board.maydays.filter((mayday) => !mayday.ended_at),
    ...board.missing,
    ...board.members,
    ...board.doubts,
  ];
  const concerns = [...crews, ...people.filter((person) => person.inside_since)];
  return [...new Set(concerns.map(({ unit }) => unit ?? "someone on no crew"))];
}

/** Counts the crews that are inside, with a "+" if someone of another crew is too. @param {Scene} scene */
function insideCount(scene) {
  const crews = scene.crews.filter((crew) => crew.hazard_zone);
  return unitsInside(scene).length > crews.length ? `${countPeople(crews)}+` : headCount(crews);
}

/** @param {Api.Board} board @param {number} now */
function parFigure({ par, next_par_at, alerts }, now) {
  if (par) return figure("PAR open", timeSince(par.started_at, now));
  const left = next_par_at ? Date.parse(next_par_at) - now : null;
  if (alerts.some((alert) => alert.kind === "par_due") || (left !== null && left <= 0))
    return figure("PAR", "DUE", { classes: { loud: true } });
  return figure("PAR in", left ? duration(left) : "–");
}

/** @param {string} label @param {string | number} value */
const figure = (label, value, attributes = {}) => h("div", attributes, h("dt", label), h("dd", value));
