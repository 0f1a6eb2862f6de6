// Lists the server's alerts, each in words and with a sign, never by colour alone. The subjects say how they rank.

import { h, panel } from "../../shared/dom.js";
import { spoken, timeSince } from "../../shared/wording.js";
import { openSheet } from "../sheet.js";
import { fold } from "./fold.js";
import { tapStrip } from "./strip.js";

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

/** Returns the alerts with the gravest first. @param {Scene} scene */
function rankedAlerts(scene) {
  /** @type {Record<string, number>} */
  const ranks = Object.assign({}, ...scene.subjects.map((subject) => subject.alertRanks));
  /** @param {Api.BoardAlert} alert */
  const rank = (alert) => ranks[alert.kind] ?? DEFAULT_RANK;
  return flaggedAlerts(scene.board).sort(
    (a, b) => rank(a) - rank(b) || Date.parse(b.raised_at) - Date.parse(a.raised_at),
  );
}

/** @param {Scene} scene @param {Api.BoardAlert} alert */
function alertRow(scene, alert) {
  const answer =
    scene.canCommand && scene.subjects.map((subject) => subject.alertButtons?.[alert.kind]?.(scene, alert));
  const age = h("time", timeSince(alert.raised_at, scene.now));
  return h("li", { key: alertKey(alert) }, h("strong.words", `⚠ ${alert.text}`), age, answer);
}

/** @param {Scene} scene */
export function alertsPanel(scene) {
  const unlisted = scene.subjects.flatMap((subject) => subject.unlistedAlerts ?? []);
  const alerts = rankedAlerts(scene).filter((alert) => !unlisted.includes(alert.kind));
  const rows = alerts.map((alert) => alertRow(scene, alert));
  const folded = rows.splice(ALERTS_SHOWN);
  const kinds = [...new Set(alerts.slice(ALERTS_SHOWN).map((alert) => spoken(alert.kind)))].join(", ");
  const more =
    folded.length > 0 && fold(`alerts ${scene.incident}`, `${folded.length} more: ${kinds}`, h("ul.alerts", folded));
  return rows.length > 0 && panel("Alerts", h("ul.alerts", rows), more);
}

/** Keeps the gravest alert in sight. A tap lists them all, with the buttons that answer them. @param {Scene} scene */
export function alertsStrip(scene) {
  const [first, ...others] = rankedAlerts(scene);
  const more = others.length > 0 && h("b.more", `+${others.length}`);
  return first && tapStrip("alerts", ".warning", () => openAlertsSheet(scene), `⚠ ${first.text}`, more);
}

/** @param {Scene} scene */
export function openAlertsSheet(scene) {
  const rows = rankedAlerts(scene).map((alert) => alertRow(scene, alert));
  openSheet("Alerts", null, rows.length ? h("ul.alerts", rows) : h("p", "The board knows of no alert."));
}
