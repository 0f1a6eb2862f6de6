// Charts of mayday times, PARs and compliance, by month or by company. Each has its CSV.

import { request } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { download } from "../../../shared/download.js";
import { capitalize, compareNames, plural, shortName, spoken } from "../../../shared/wording.js";
import { chosenAgency } from "../../agency.js";
import { columnChart } from "../../parts/chart.js";
import { dateField, selectField } from "../../parts/fields.js";
import { actionButton, filters, heading, section, table } from "../../parts/page.js";
import { dateRange, minutes } from "../../parts/times.js";

const GROUPINGS = [
  ["month", "Month"],
  ["company", "Company"],
];
const MODES = [
  ["real", "Real incidents"],
  ["drill", "Drills"],
];
/** @param {number} value */
const percent = (value) => `${Math.round(value)}%`;
/** @typedef {Exclude<keyof Api.TrendRow, "group">} Measure */
/** @type {{title: string, value: Measure, count: Measure, noun: string, subject: string, isPercent?: true}[]} */
const CHARTS = [
  {
    title: "Median time to acknowledge a mayday",
    value: "median_seconds_to_acknowledge",
    count: "maydays",
    noun: "call",
    subject: "maydays",
  },
  {
    title: "Median time to send a RIT",
    value: "median_seconds_to_rit",
    count: "maydays",
    noun: "call",
    subject: "maydays",
  },
  {
    title: "Median length of a mayday",
    value: "median_seconds_to_end",
    count: "maydays",
    noun: "call",
    subject: "maydays",
  },
  {
    title: "Duties done",
    value: "percent_duties_done",
    count: "duties_scored",
    noun: "task",
    subject: "duties",
    isPercent: true,
  },
  { title: "Median time for a PAR", value: "median_par_seconds", count: "pars", noun: "PAR", subject: "pars" },
  {
    title: "PARs with all accounted for",
    value: "percent_all_accounted",
    count: "pars",
    noun: "PAR",
    subject: "pars",
    isPercent: true,
  },
];

/** @type {import("../../types.js").Screen} */
export const figuresScreen = {
  path: "figures",
  title: "Figures",
  roles: ["analyst", "trainer", "admin"],
  async build({ query }) {
    const { by = "month", mode = "real" } = query;
    const range = dateRange(query);
    const trendsPath = `/v1/analytics/trends?${new URLSearchParams({ by, mode, ...range })}`;
    const dutiesPath = `/v1/analytics/compliance?${new URLSearchParams(range)}`;
    /** @type {[Api.Trends, Api.ComplianceStats]} */
    const [trends, duties] = await Promise.all([
      request(trendsPath, { timeout: 60_000 }),
      request(dutiesPath, { timeout: 60_000 }),
    ]);
    const groups = by === "month" ? everyMonth(trends.rows) : trends.rows.map(({ group }) => group).sort(compareNames);
    const charts = CHARTS.map(({ title, value, count, noun, subject, isPercent }) => {
      const columns = groups.map((group) => {
        const row = trends.rows.find((one) => one.group === group);
        const label = by === "month" ? group : shortName(group, chosenAgency()?.agency);
        return { label, value: row?.[value], note: plural(row?.[count] ?? 0, noun) };
      });
      const csv = csvButton(title, `${trendsPath}&subject=${subject}`, `${subject}-by-${by}`);
      return section(title, csv, isPercent ? columnChart(columns, percent, 100) : columnChart(columns, minutes));
    });
    return [
      heading(
        "Figures",
        `Times are minutes and seconds.${by === "company" ? " A company's figures are those of every incident that it was sent to." : ""}`,
      ),
      filters(
        selectField("By", "by", GROUPINGS, by),
        selectField("Of", "mode", MODES, mode),
        dateField("From", "from", query.from),
        dateField("To", "to", query.to),
      ),
      h("div.columns", charts),
      section(
        "Exposure",
        csvButton("Exposure", `/v1/analytics/exposure?${new URLSearchParams(range)}`, "exposure"),
        h("p", "Each member's entries and time in the hazard zone, at each real incident of the period."),
      ),
      mode === "real" && section("Each duty", csvButton("Each duty", dutiesPath, "duties"), dutiesTable(duties.rows)),
    ];
  },
};

/** @param {string} about @param {string} path @param {string} name */
const csvButton = (about, path, name) =>
  actionButton("CSV", () => download(`${path}&format=csv`, `${name}.csv`), { about });

/** Lists the months from the first row to the last, so that one with no incidents shows as a gap. @param {Api.TrendRow[]} rows */
function everyMonth(rows) {
  const months = [];
  const last = new Date(rows.at(-1)?.group ?? "");
  for (const month = new Date(rows.at(0)?.group ?? ""); month <= last; month.setUTCMonth(month.getUTCMonth() + 1))
    months.push(month.toISOString().slice(0, 7));
  return months;
}

/** @param {Api.ComplianceRow[]} rows */
const dutiesTable = (rows) =>
  table(
    rows.filter(({ level }) => level === "shall"),
    {
      Duty: ({ task, owner }) => [capitalize(spoken(task)), h("small", owner)],
      Met: ({ met }) => met,
      Late: ({ late }) => late,
      Declined: ({ declined }) => declined,
      Missed: ({ missed }) => missed,
      Unrecorded: ({ unrecorded }) => unrecorded,
      Done: ({ percent_done }) => (percent_done === null ? "–" : percent(percent_done)),
    },
    "No duty has come up.",
  );
