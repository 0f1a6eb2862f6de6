// Times, shown in the agency's time zone wherever the browser is. The server reads entered times in that zone too.

import { h } from "../../shared/dom.js";
import { duration } from "../../shared/wording.js";
import { chosenAgency } from "../agency.js";

/** Gives "2026-03-14T02:21:07", as a `datetime-local` field wants it. @param {string | number} moment */
export const localTime = (moment) =>
  new Date(moment).toLocaleString("sv-SE", { timeZone: chosenAgency()?.timezone }).replace(" ", "T");

/** @param {string | number} moment */
export const localDate = (moment) => localTime(moment).slice(0, 10);

/** @param {string} moment */
export const clockTime = (moment) => localTime(moment).slice(11);

/** Shows a date and time to the minute. @param {string | null | undefined} moment */
export const when = (moment) =>
  moment && h("time", { datetime: moment }, localTime(moment).slice(0, 16).replace("T", " "));

/** Gives "4:05" for 245 seconds, and a dash for none. @param {number | null | undefined} seconds */
export const minutes = (seconds) => (typeof seconds === "number" ? duration(Math.round(seconds) * 1000) : "–");

/** Turns the `from` and `to` dates of a filter into the API's range, which ends before `until`. @param {Record<string, string>} query */
export function dateRange({ from, to }) {
  const until = to && new Date(Date.parse(to) + 86_400_000).toJSON()?.slice(0, 10);
  return { ...(from && { since: from }), ...(until && { until }) };
}
