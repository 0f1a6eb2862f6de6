// Lists the server's alerts, each in words and with a sign, never by colour alone. The subjects say how they rank.

import { h, panel } from "../../shared/dom.js";
import { spoken, timeSince } from "../../shared/wording.js";
import { fold } from "./fold.js";

/** @import { Scene } from "../types.js" */

const ALERTS_SHOWN = 3;
const DEFAULT_RANK = 100;

/** Identifies an alert for as long as it is raised. @param {Api.BoardAlert} alert */
export const alertKey = ({ kind, unit, member, name, mayday, par, activation }) =>
  [kind, unit, member, name, mayday, par, activation].join();

/**
 * Returns the alerts that the header counts and that crews' cards flag. An unacknowledged mayday is left out, because
 * it already takes over the screen.
 * @param {Api.Board} board
 */
export const flaggedAlerts = (board) => board.alerts.filter((alert) => alert.kind !== "mayday_unacknowledged");

/** @param {Scene} scene */
export function alertsPanel(scene) {
  /** @type {Record<string, number>} */
  const ranks = Object.assign({}, ...scene.subjects.map((subject) => subject.alertRanks));
  const unlisted = scene.subjects.flatMap((subject) => subject.unlistedAlerts ?? []);
  /** @param {Api.BoardAlert} alert */
  const rank = (alert) => ranks[alert.kind] ?? DEFAULT_RANK;
  const alerts = scene.board.alerts
    .filter((alert) => !unlisted.includes(alert.kind))
    .sort((a, b) => rank(a) - rank(b) || Date.parse(b.raised_at) - Date.parse(a.raised_at));
  const rows = alerts.map((alert) =>
    h(
      "li",
      { key: alertKey(alert) },
      h("strong.words", `⚠ ${alert.text}`),
      h("time", timeSince(alert.raised_at, scene.now)),
    ),
  );
  const folded = rows.splice(ALERTS_SHOWN);
  const kinds = [...new Set(alerts.slice(ALERTS_SHOWN).map((alert) => spoken(alert.kind)))].join(", ");
  const more =
    folded.length > 0 && fold(`alerts ${scene.incident}`, `${folded.length} more: ${kinds}`, h("ul.alerts", folded));
  return rows.length > 0 && panel("Alerts", h("ul.alerts", rows), more);
}
