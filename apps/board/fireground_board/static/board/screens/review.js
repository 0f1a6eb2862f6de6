// The Review screen: the board as it stood at any moment of the timeline, and the download of the analysis.

import { asApiError, incidentPath, pages, request } from "../../shared/api.js";
import { notifyChanged } from "../../shared/changes.js";
import { h, panel } from "../../shared/dom.js";
import { download } from "../../shared/download.js";
import { joinParts, timeOfDay, timeSince, withoutAgency } from "../../shared/wording.js";
import { figures } from "../parts/figures.js";
import { Scene } from "../scene.js";
import { SUBJECTS } from "../subjects/index.js";
import { commandScreen } from "./command.js";

/** @import { Child, Snapshot } from "../types.js" */
/**
 * @typedef {object} Replay
 * @property {string} incident
 * @property {{id: string, moment: string, text: string}[]} lines The timeline, with a sentence for each event.
 * @property {string[]} moments The distinct times of those events, which are the slider's stops.
 * @property {number} timelineFetchedAt
 * @property {string} [moment] Where the slider is.
 * @property {{moment: string, board: Api.Board}} [shown] The board that was fetched last. It can lag the slider.
 * @property {boolean} [isFetchingBoard]
 * @property {string} [error]
 * @property {string} [downloadError]
 */

const LINES_SHOWN = 60;
const TIMELINE_REFRESH_MS = 10_000;

/** @type {(incident: string) => Replay} */
const newReplay = (incident) => ({ incident, lines: [], moments: [], timelineFetchedAt: 0 });
let current = newReplay("");

export function resetReview() {
  current = newReplay("");
}

/** @param {Snapshot} snapshot @returns {Child} */
export function reviewScreen(snapshot) {
  const [{ incident, opened_at }] = snapshot.boards;
  if (current.incident !== incident) current = newReplay(incident);
  const isDue = Date.now() - current.timelineFetchedAt > TIMELINE_REFRESH_MS;
  if (isDue && (isAtEnd(current) || current.error)) runAndRedraw(current, fetchTimeline);
  const { shown, lines, error, downloadError } = current;
  const errors = [error, downloadError].map((text) => text && h("p.unsent", { role: "alert" }, text));
  if (!shown) return error ? errors : h("p.quiet", "Reading the timeline…");
  const scene = new Scene(shown.board, snapshot, SUBJECTS, Date.parse(shown.board.as_of ?? shown.moment));
  const title = joinParts("REPLAY", timeOfDay(scene.now), `${timeSince(opened_at ?? 0, scene.now)} in`);
  const rows = lines
    .slice(0, lines.findLastIndex((line) => line.moment === shown.moment) + 1)
    .slice(-LINES_SHOWN)
    .reverse()
    .map(({ id, moment, text }) =>
      h(
        "li",
        { key: id, classes: { next: moment === shown.moment } },
        h("time", timeOfDay(moment)),
        h("span.words", text),
      ),
    );
  return [
    h("div.replay", h("div.row", h("strong.words", title), figures(scene)), slider(current)),
    errors,
    h(
      "div.split.reviewed",
      h("div.stack", commandScreen(scene)),
      h("div.stack", panel("Timeline", h("ol.timeline", rows))),
    ),
  ];
}

/** @param {Replay} replay */
const isAtEnd = (replay) => replay.moment === replay.moments.at(-1);

/** @param {Replay} replay */
function slider(replay) {
  const { moments, moment = "" } = replay;
  const position = moments.indexOf(moment);
  /** @param {number} index */
  const moveTo = (index) => {
    replay.moment = moments[Math.max(0, Math.min(index, moments.length - 1))];
    notifyChanged();
    runAndRedraw(replay, fetchBoard);
  };
  // The arrows do not use `button`, because here every tap of a quick series should count.
  return h(
    "div.slider",
    h("button", { type: "button", onclick: () => moveTo(position - 1), "aria-label": "Earlier" }, "◀"),
    h("input", {
      type: "range",
      min: 0,
      max: moments.length - 1,
      value: position,
      "aria-label": "Moment",
      "aria-valuetext": timeOfDay(moment),
      oninput: (event) => moveTo(Number(event.target.value)),
    }),
    h("button", { type: "button", onclick: () => moveTo(position + 1), "aria-label": "Later" }, "▶"),
  );
}

/** @param {Replay} replay @param {(replay: Replay) => Promise<void>} fetchPart */
async function runAndRedraw(replay, fetchPart) {
  try {
    await fetchPart(replay);
    replay.error = undefined;
  } catch (error) {
    replay.error = `The replay cannot go on: ${asApiError(error).message}`;
  }
  notifyChanged();
}

/** Fetches the whole timeline. A slider that was at the end moves to the new end. @param {Replay} replay */
async function fetchTimeline(replay) {
  replay.timelineFetchedAt = Infinity; // No second fetch falls due while this one runs.
  /** @type {Replay["lines"]} */
  const lines = [];
  try {
    for await (const page of pages(`${incidentPath(replay.incident)}/timeline`, { lines: "true", limit: "2000" })) {
      const { events, lines: sentences = [] } = /** @type {Api.Page} */ (page);
      lines.push(
        ...events.map((event, index) => ({ id: event.id, moment: event.occurred_at, text: sentences[index] })),
      );
    }
  } finally {
    replay.timelineFetchedAt = Date.now();
  }
  if (isAtEnd(replay)) replay.moment = lines.at(-1)?.moment;
  replay.lines = lines;
  replay.moments = [...new Set(lines.map((line) => line.moment))];
  await fetchBoard(replay);
}

/**
 * Fetches the board for the slider's moment, one request at a time however fast it is dragged.
 * @param {Replay} replay
 */
async function fetchBoard(replay) {
  if (replay.isFetchingBoard) return;
  replay.isFetchingBoard = true;
  try {
    while (replay.moment && replay.shown?.moment !== replay.moment) {
      const { moment } = replay;
      const board = await request(`${incidentPath(replay.incident)}?at=${encodeURIComponent(moment)}`);
      replay.shown = { moment, board };
      notifyChanged();
    }
  } finally {
    replay.isFetchingBoard = false;
  }
}

/** @param {string} incident @param {string} format */
export async function downloadAnalysis(incident, format) {
  current.downloadError = undefined;
  try {
    await download(
      `${incidentPath(incident)}/analysis?format=${format}`,
      `analysis-${withoutAgency(incident)}.${format}`,
    );
  } catch (error) {
    current.downloadError = `No analysis: ${asApiError(error).message}`;
  }
  notifyChanged();
}
