// The replay: a slider over the timeline, and the crews as they stood at that moment.

import { incidentPath, request } from "../../../shared/api.js";
import { button, h, redraw } from "../../../shared/dom.js";
import {
  capitalize,
  describePerson,
  describePlace,
  joinParts,
  shortName,
  spoken,
  timeSince,
} from "../../../shared/wording.js";
import { problem, section, table } from "../../parts/page.js";
import { clockTime } from "../../parts/times.js";
import { canReview, openCorrectionForm } from "./review-forms.js";

/** Where the slider was, so that it stays there after a correction. */
let last = { incident: "", entry: "" };

/**
 * Returns the replay's panel, and a function that moves it to a moment. `onMove` is told each moment that it shows.
 * @param {Api.Analysis} analysis @param {(moment: string) => void} onMove
 */
export function replay({ incident, timeline, opened_at }, onMove) {
  const [clock, scene] = [h("strong"), h("div.stack")];
  const slider = /** @type {HTMLInputElement} */ (
    h("input", {
      type: "range",
      min: 0,
      max: timeline.length - 1,
      "aria-label": "Moment",
      oninput: (event) => show(Number(event.target.value)),
    })
  );
  const entries = table(
    timeline,
    {
      Time: (entry) => button(clockTime(entry.at), () => show(timeline.indexOf(entry)), ".link", { tabindex: -1 }),
      Entry: (entry) => [
        entry.in_error ? h("s", entry.text) : entry.text,
        h("small", joinParts(entry.actor, entry.was && `entered as ${clockTime(entry.was)}`)),
      ],
    },
    "",
    { height: "short" },
  );
  const rows = [...entries.querySelectorAll("tbody tr")].map((row) => /** @type {HTMLElement} */ (row));
  let position = 0;
  let isFetching = false;

  /** @param {number} index */
  function show(index) {
    rows[position].classList.remove("current");
    position = index;
    const { id, at } = timeline[index];
    last = { incident, entry: id };
    slider.value = String(index);
    slider.ariaValueText = `${clockTime(at)}: ${timeline[index].text}`;
    clock.textContent = `${clockTime(at)}, ${timeSince(opened_at, Date.parse(at))} in`;
    rows[index].classList.add("current");
    entries.scrollTop = rows[index].offsetTop - entries.clientHeight / 2;
    onMove(at);
    fetchScene();
  }

  /** Fetches one board at a time, however fast the slider is dragged. */
  async function fetchScene() {
    if (isFetching) return;
    isFetching = true;
    for (let shown = -1; shown !== position; ) {
      shown = position;
      // The board is replayed by the times that were entered, and not by the corrected ones.
      const at = encodeURIComponent(timeline[shown].was ?? timeline[shown].at);
      redraw(scene, await request(`${incidentPath(incident)}?at=${at}`).then(sceneOf, problem));
    }
    isFetching = false;
  }

  const remembered = timeline.findIndex(({ id }) => last.incident === incident && id === last.entry);
  const firstMayday = timeline.findIndex(({ type }) => type === "mayday.declared");
  requestAnimationFrame(() => show([remembered, firstMayday, timeline.length - 1].find((index) => index >= 0) ?? 0));
  const correct = canReview() && button("Correct this entry", () => openCorrectionForm(incident, timeline[position]));
  return {
    panel: section("Replay", [clock, correct], slider, entries, scene),
    moveTo: (/** @type {string} */ moment) =>
      show(
        Math.max(
          0,
          timeline.findLastIndex(({ at }) => Date.parse(at) <= Date.parse(moment)),
        ),
      ),
  };
}

/** @param {Api.Board} board */
function sceneOf({ incident, maydays, units }) {
  const open = maydays.filter((mayday) => !mayday.ended_at);
  return [
    open.map((mayday) =>
      h("p.problem", joinParts(`MAYDAY: ${describePerson(mayday, incident)}`, mayday.location, spoken(mayday.status))),
    ),
    table(
      units,
      {
        Crew: ({ unit, count }) => `${shortName(unit, incident)} ×${count}`,
        Assignment: ({ assignment }) => capitalize(spoken(assignment)),
        Where: (crew) => [crew.hazard_zone && [h("span.flag", "Inside"), " "], describePlace(crew)],
        Channel: ({ channel }) => channel,
      },
      "No crew is on scene.",
    ),
  ];
}
