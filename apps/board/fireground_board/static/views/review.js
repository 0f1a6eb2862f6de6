// The board as it stood at any moment of the timeline.

import { button, h, panel } from "../dom.js";
import { ask, incidentPath, pages } from "../link/api.js";
import { changed } from "../link/storage.js";
import { Scene } from "../scene.js";
import { bare, joined, since, timeOfDay } from "../words.js";
import { clocks, command } from "./command.js";

const SHOWN_LINES = 60;
const REREAD = 10_000;
let replay = {};

export const leaveReview = () => (replay = {});

export function review(picture) {
  const [{ incident, opened_at }] = picture.boards;
  if (replay.incident !== incident) replay = { incident, lines: [], moments: [], readAt: 0 };
  const isAtEnd = replay.moment === replay.moments.at(-1);
  if (Date.now() - replay.readAt > REREAD && (isAtEnd || replay.trouble)) attempt(replay, readTimeline);
  const { moments, moment, board, lines, trouble, analysis } = replay;
  const problem = [trouble, analysis].map((text) => text && h("p.unsent", { role: "alert" }, text));
  if (!board) return trouble ? problem : h("p.quiet", "Reading the timeline…");
  const at = moments.indexOf(moment);
  const scene = new Scene(board, picture, Date.parse(board.as_of));
  const moveTo = (place) => seek(replay, moments[Math.max(0, Math.min(place, moments.length - 1))]);
  const slider = {
    type: "range",
    min: 0,
    max: moments.length - 1,
    value: at,
    "aria-label": "Moment",
    "aria-valuetext": timeOfDay(moment),
  };
  const told = lines
    .slice(0, lines.findLastIndex((line) => line.moment === board.moment) + 1)
    .slice(-SHOWN_LINES)
    .reverse();
  const line = (one) =>
    h(
      "li",
      { key: one.id, is: { next: one.moment === board.moment } },
      h("time", timeOfDay(one.moment)),
      h("span.words", one.text),
    );
  return [
    h(
      "div.replay",
      h(
        "div.row",
        h("strong.words", joined("REPLAY", timeOfDay(scene.now), `${since(opened_at, scene.now)} in`)),
        clocks(scene),
      ),
      h(
        "div.slider",
        button("◀", null, "", { onclick: () => moveTo(at - 1), "aria-label": "Earlier" }),
        h("input", { ...slider, oninput: (event) => moveTo(Number(event.target.value)) }),
        button("▶", null, "", { onclick: () => moveTo(at + 1), "aria-label": "Later" }),
      ),
    ),
    problem,
    h(
      "div.split.reviewed",
      h("div.stack", command(scene)),
      h("div.stack", panel("Timeline", h("ol.timeline", told.map(line)))),
    ),
  ];
}

async function attempt(replay, work) {
  try {
    await work(replay);
    replay.trouble = null;
  } catch (trouble) {
    replay.trouble = `The replay cannot go on: ${trouble.message}`;
  }
  changed();
}

async function readTimeline(replay) {
  replay.readAt = Infinity;
  const lines = [];
  try {
    for await (const page of pages(`${incidentPath(replay.incident)}/timeline`, { lines: true, limit: 2000 })) {
      lines.push(
        ...page.events.map((event, at) => ({ id: event.id, moment: event.occurred_at, text: page.lines[at] })),
      );
    }
  } finally {
    replay.readAt = Date.now();
  }
  if (replay.moment === replay.moments.at(-1)) replay.moment = lines.at(-1).moment;
  Object.assign(replay, { lines, moments: [...new Set(lines.map((line) => line.moment))] });
  await fetchBoard(replay);
}

function seek(replay, moment) {
  replay.moment = moment;
  changed();
  attempt(replay, fetchBoard);
}

/** One request at a time, however fast the slider is dragged. */
async function fetchBoard(replay) {
  if (replay.isFetching) return;
  replay.isFetching = true;
  try {
    while (replay.board?.moment !== replay.moment) {
      const { moment } = replay;
      replay.board = { ...(await ask(`${incidentPath(replay.incident)}?at=${encodeURIComponent(moment)}`)), moment };
      changed();
    }
  } finally {
    replay.isFetching = false;
  }
}

/** Saved as a file: a link cannot carry the key, and a page opened from here would share this page's storage. */
export async function saveAnalysis(incident, format) {
  replay.analysis = null;
  try {
    const file = await ask(`${incidentPath(incident)}/analysis?format=${format}`, { read: "blob", patience: 60_000 });
    const href = URL.createObjectURL(file);
    h("a", { href, download: `analysis-${bare(incident)}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (trouble) {
    replay.analysis = `No analysis: ${trouble.message}`;
  }
  changed();
}
