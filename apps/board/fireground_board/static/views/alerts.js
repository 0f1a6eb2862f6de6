// What needs a look, in words and with a sign, never by colour alone.

import { h, panel } from "../dom.js";
import { changed } from "../link/storage.js";
import { since, spoken } from "../words.js";

const SHOWN_ALERTS = 4;
let showsEveryAlert = false;

/** What a mayday's card or the list of the missing says already is not said twice. */
export function alerts(scene) {
  const open = scene.board.alerts.filter((alert) => !["mayday_unacknowledged", "member_missing"].includes(alert.kind));
  const isRoutine = (alert) => ["work_cycle", "not_checked_in", "too_deep"].includes(alert.kind);
  open.sort((a, b) => isRoutine(a) - isRoutine(b) || new Date(b.raised_at) - new Date(a.raised_at));
  const row = (alert) => h("li", { key: alertName(alert) }, h("strong.words", `⚠ ${alert.text}`), h("time", since(alert.raised_at, scene.now)));
  const [first, rest] = [open.slice(0, SHOWN_ALERTS), open.slice(SHOWN_ALERTS)];
  const toggle = (event) => {
    event.preventDefault();
    showsEveryAlert = !showsEveryAlert;
    changed();
  };
  const kinds = [...new Set(rest.map((alert) => spoken(alert.kind)))].join(", ");
  const more = h("details", { open: showsEveryAlert }, h("summary", { onclick: toggle }, `${rest.length} more: ${kinds}`), h("ul.alerts", rest.map(row)));
  return open.length > 0 && panel("Alerts", h("ul.alerts", first.map(row)), rest.length > 0 && more);
}

export const alertName = ({ kind, unit, member, name, mayday, par, activation }) => [kind, unit, member, name, mayday, par, activation].join();
