// Works the reports that could not be sent into a copy of the server's board, so that the page goes on from what the
// user has entered. Alerts, tasks and doubts stay as the server last gave them.

/** @import { OutboxEntry } from "../types.js" */

/** The assignments that the server counts as outside the hazard zone, besides those that the profile adds. */
export const OUTSIDE_JOBS = ["command", "rit", "staging", "on_deck", "rehab", "water_supply", "medical_standby"];

/** @param {string} job @param {Api.Profile | null} profile */
export function isOutsideJob(job, profile) {
  const { outside = [], rit = [] } = profile?.assignments ?? {};
  return [...OUTSIDE_JOBS, "recycle", "evacuated", ...outside, ...rit].includes(job.toLowerCase().replaceAll(" ", "_"));
}

/** @param {Api.Board} known @param {OutboxEntry[]} entries @param {Api.Profile | null} profile */
export function withUnsentReports(known, entries, profile) {
  if (!entries.length) return known;
  const board = structuredClone(known);
  for (const { type, data, at } of entries) {
    const time = new Date(at).toISOString();
    const crew = board.units.find(({ unit }) => unit === data.unit);
    if (type === "unit.checked_in") checkIn(board, /** @type {Api.CheckIn} */ (data));
    if (type === "role.assigned") board.roles[data.role] = data.unit;
    if (type === "evacuation.ordered") board.evacuation_at ??= time;
    if (type === "evacuation.ended") board.evacuation_at = null;
    if (type === "zone.closed") board.closed_zones.push({ division: data.division, text: null, closed_at: time });
    if (type === "zone.opened")
      board.closed_zones = board.closed_zones.filter((zone) => zone.division !== data.division);
    if (type === "benchmark.reported" && data.benchmark === "defensive") board.defensive_at ??= time;
    if (!crew) continue;
    if (type === "unit.assigned") {
      const { assignment, division = null, location = null, hazard_zone } = data;
      Object.assign(crew, { assignment, division, location, rescuing: null });
      setInside(crew, hazard_zone ?? !isOutsideJob(assignment, profile), time);
    }
    if (type === "rit.deployed") {
      crew.rescuing = data.mayday ? [data.mayday] : [];
      setInside(crew, true, time);
    }
    if (type === "rit.reported") crew.rescue_status = data.status ?? crew.rescue_status;
    // After a short count the crew stays inside here, because only the server can work out who is in doubt.
    if (type === "par.reported" && data.out && !data.missing && (data.count ?? crew.count) === crew.count) {
      Object.assign(crew, { assignment: "evacuated", division: null, location: null, rescuing: null });
      setInside(crew, false, time);
    }
  }
  return board;
}

/** @param {Api.Board} board @param {Api.CheckIn} report */
function checkIn(board, { unit, count }) {
  const onScene = board.units.find((crew) => crew.unit === unit);
  const crew = onScene ?? board.responding.find((other) => other.unit === unit) ?? newCrew(String(unit));
  const counted = onScene?.count ?? 0;
  crew.count = count ?? crew.count;
  crew.checked_in = true;
  board.personnel += crew.count - counted;
  board.responding = board.responding.filter((other) => other !== crew);
  if (!onScene) board.units.push(crew);
}

/** @param {Api.BoardUnit} crew @param {boolean} isInside @param {string} time */
function setInside(crew, isInside, time) {
  crew.hazard_zone = isInside;
  crew.inside_since = isInside ? (crew.inside_since ?? time) : null;
  if (!isInside) crew.due_out_at = null;
}

/** @param {string} unit */
const newCrew = (unit) =>
  /** @type {Api.BoardUnit} */ ({ unit, count: 0, members: /** @type {Api.BoardMember[]} */ ([]), hazard_zone: false });
