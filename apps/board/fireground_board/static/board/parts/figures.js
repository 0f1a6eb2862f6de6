// The row of figures in the header and above a replay: clocks, head counts, the alarm and the number of alerts.

import { h } from "../../shared/dom.js";
import { duration, timeSince } from "../../shared/wording.js";
import { scrollToWhenDrawn } from "../scroll.js";
import { flaggedAlerts } from "./alerts.js";

/** @import { Crew, Scene } from "../types.js" */

/** @param {Crew[]} crews */
export const countPeople = (crews) => crews.reduce((sum, crew) => sum + crew.count, 0);

/** Writes a head count, with a "+" if any of the crews has not given its own. @param {Crew[]} crews */
export const headCount = (crews, people = countPeople(crews)) =>
  `${people}${crews.some((crew) => !crew.count) ? "+" : ""}`;

/** @param {Scene} scene @param {boolean} isUpToDate If false, there may be alerts that the board has not heard of. */
export function figures({ board, now }, isUpToDate = true) {
  const end = board.closed_at ? Date.parse(board.closed_at) : now;
  const alerts = flaggedAlerts(board).length;
  return h(
    "dl.clocks",
    figure("Incident", board.opened_at ? timeSince(board.opened_at, end) : "–"),
    parFigure(board, now),
    figure("Inside", headCount(board.units.filter((crew) => crew.hazard_zone))),
    figure("On scene", headCount(board.units, board.personnel)),
    figure("Alarm", board.alarm),
    figure("Alerts", alerts ? `⚠${alerts}` : isUpToDate ? "0" : "?", {
      key: "alerts",
      classes: { loud: alerts > 0 },
      onclick: () => scrollToWhenDrawn(".panel:has(.alerts)"),
    }),
  );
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
