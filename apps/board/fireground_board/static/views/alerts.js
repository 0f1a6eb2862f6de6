// What needs a look, in words and with a sign, never by colour alone.

import { h, panel } from "../dom.js";
import { since, spoken } from "../words.js";
import { fold } from "./fold.js";

const SHOWN_ALERTS = 3;
/** These come before any other, and `work_cycle`, which many crews can have at once, after. */
const GRAVEST = [
  "low_air",
  "still_inside",
  "par_unanswered",
  "par_discrepancy",
  "wrong_channel",
  "rescue_off_channel",
  "no_rit",
];

export const countAlerts = (board) => board.alerts.filter((alert) => alert.kind !== "mayday_unacknowledged").length;

/** What a mayday's card or the list of the missing says already is not said twice. */
export function alerts(scene) {
  const open = scene.board.alerts.filter((alert) => !["mayday_unacknowledged", "member_missing"].includes(alert.kind));
  const rank = ({ kind }) =>
    GRAVEST.includes(kind) ? GRAVEST.indexOf(kind) : GRAVEST.length + (kind === "work_cycle");
  open.sort((a, b) => rank(a) - rank(b) || new Date(b.raised_at) - new Date(a.raised_at));
  const row = (alert) =>
    h(
      "li",
      { key: alertName(alert) },
      h("strong.words", `⚠ ${alert.text}`),
      h("time", since(alert.raised_at, scene.now)),
    );
  const [first, rest] = [open.slice(0, SHOWN_ALERTS), open.slice(SHOWN_ALERTS)];
  const kinds = [...new Set(rest.map((alert) => spoken(alert.kind)))].join(", ");
  const more = fold(`alerts ${scene.incident}`, `${rest.length} more: ${kinds}`, h("ul.alerts", rest.map(row)));
  return open.length > 0 && panel("Alerts", h("ul.alerts", first.map(row)), rest.length > 0 && more);
}

export const alertName = ({ kind, unit, member, name, mayday, par, activation }) =>
  [kind, unit, member, name, mayday, par, activation].join();
