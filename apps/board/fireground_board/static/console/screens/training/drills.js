// Running a scenario as a drill, with the instructor's view of the script and of what the trainees do.

import { incidentPath, pages, request } from "../../../shared/api.js";
import { button, h, redraw } from "../../../shared/dom.js";
import { chips, group, textField } from "../../../shared/forms.js";
import { capitalize, describeReport, withoutAgency } from "../../../shared/wording.js";
import { confirmFirst, openForm } from "../../parts/dialog.js";
import { heading, problem, rowButton, section, table } from "../../parts/page.js";
import { clockTime, minutes, when } from "../../parts/times.js";
import { addressOf } from "../../route.js";
import { incidentLink } from "../review/incidents.js";
import { endDrill, play, playing, scriptSeconds, skipToNextStep, togglePause } from "./player.js";
import { fetchScenarios, scenarioFields, scenarioIn } from "./scenario-field.js";

/** @import { Playing } from "./player.js" */

const FOLLOW_MS = 1000;
const PARTS = [
  ["crews", "The crews only"],
  ["all", "Command and dispatch too"],
];

/** @type {import("../../types.js").Screen} */
export const drillsScreen = {
  path: "drills",
  title: "Drills",
  roles: ["trainer", "admin"],
  async build() {
    /** @type {[Api.ScenarioSummary[], Api.Incidents]} */
    const [scenarios, { incidents }] = await Promise.all([
      fetchScenarios(),
      request("/v1/incidents?mode=drill&limit=20"),
    ]);
    const drill = playing();
    return [
      heading(
        "Drills",
        "A drill runs by your agency's procedure and shows on its boards. It pages only those who asked for drills.",
        !drill && button("Run a drill", () => openScenarioForm(scenarios), ".main"),
      ),
      drill && instructorView(drill),
      section(
        "The latest drills",
        null,
        table(
          incidents,
          {
            Drill: ({ incident }) => incidentLink({ incident }),
            Opened: ({ opened_at }) => when(opened_at),
            Units: ({ units }) => units.map(withoutAgency).join(", "),
            Status: ({ status }) => capitalize(status),
            Actions: ({ incident, status }) =>
              status === "open" && rowButton("End", withoutAgency(incident), () => confirmEnding(incident)),
          },
          "There has been no drill.",
        ),
      ),
    ];
  },
};

/** @param {Api.ScenarioSummary[]} builtIn */
function openScenarioForm(builtIn) {
  openForm(
    "Run a drill",
    "Next",
    async (values, form) => openDrillForm(await scenarioIn(builtIn, values, form)),
    scenarioFields(builtIn),
  );
}

/** @param {Api.ScenarioSummary} summary */
function openDrillForm({ title, units, scenario }) {
  openForm(
    title,
    "Start the drill",
    async (values) => {
      const companies = Object.fromEntries(units.map((unit, index) => [unit, values[`unit${index}`] ?? `SIM ${unit}`]));
      const body = { scenario, companies, crews_only: values.parts === "crews" };
      play(await request("/v1/drills", { method: "POST", body }), Number(values.speed));
    },
    units.length > 0 &&
      group(
        "The companies that take part. Readiness credits them with the drill",
        units.map((unit, index) => textField(`Plays ${unit}`, `unit${index}`, { placeholder: "nobody" })),
      ),
    group("The script plays", chips("parts", PARTS, "crews")),
    group(
      "Speed. The procedure's timers keep real time",
      chips(
        "speed",
        [1, 2, 4].map((speed) => [String(speed), `${speed}×`]),
        "1",
      ),
    ),
  );
}

/** @param {string} incident */
function confirmEnding(incident) {
  confirmFirst("End the drill", "Its open maydays are cancelled, and it is closed.", "End the drill", async () => {
    await endDrill(incident);
    return "The drill has ended.";
  });
}

/** Builds a view that redraws itself every second, for as long as it is on the screen. @param {Playing} started */
function instructorView({ incident }) {
  const view = h("div.columns");
  /** @type {{event: Api.Event, text: string}[]} */
  let entries = [];
  /** @type {unknown} */
  let failure;
  const draw = () => {
    const drill = playing();
    if (drill) redraw(view, scriptPanel(drill, draw), timelinePanel(entries, failure));
  };
  const follow = async () => {
    try {
      [entries, failure] = [await fetchTimeline(incident), undefined];
    } catch (error) {
      failure = error;
    }
    draw();
    setTimeout(() => view.isConnected && follow(), FOLLOW_MS);
  };
  draw();
  follow();
  return view;
}

/** @param {string} incident */
async function fetchTimeline(incident) {
  const entries = [];
  for await (const page of pages(`${incidentPath(incident)}/timeline`, { lines: "true", limit: "2000" })) {
    const { events, lines = [] } = /** @type {Api.Page} */ (page);
    entries.push(...events.map((event, index) => ({ event, text: lines[index] })));
  }
  return entries;
}

/** @param {Playing} drill @param {() => void} draw */
function scriptPanel(drill, draw) {
  const { incident, title, steps, next, since, refusals, trouble } = drill;
  /** @param {string} label @param {() => void} act */
  const control = (label, act) => button(label, () => [act(), draw()]);
  const isOver = next >= steps.length;
  return section(
    title,
    [
      !isOver && [control(since === null ? "Resume" : "Pause", togglePause), control("Next step now", skipToNextStep)],
      button("End the drill", () => confirmEnding(incident), ".grave"),
    ],
    h(
      "p",
      isOver ? "The script has ended. " : `${minutes(scriptSeconds(drill))} into the script. Keep this tab open. `,
      h("a", { href: `/board#/command/${incident}`, target: "_blank" }, "Open its board"),
      " · ",
      h("a", { href: addressOf("incidents", incident) }, "Scorecard"),
    ),
    trouble && problem(new Error(`the next step is not sent yet: ${trouble}`)),
    table(
      steps.map((step, index) => ({ ...step, index })),
      {
        At: ({ seconds }) => minutes(seconds),
        Step: (step) => [
          describeStep(step),
          refusals[step.index] && h("small.bad", `Refused: ${refusals[step.index]}`),
        ],
      },
      "The script has no steps.",
      {
        height: "tall",
        rowAttributes: ({ index }) => ({
          key: String(index),
          classes: { faded: index < next, current: index === next },
        }),
      },
    ),
  );
}

/** A scenario's data can have any shape, so only its plain values are shown. @param {Api.DrillStep} step */
function describeStep({ type, data }) {
  const plain = Object.entries(data ?? {}).filter(([, value]) => typeof value !== "object");
  return describeReport({ type, data: Object.fromEntries(plain.map(([name, value]) => [name, String(value)])) });
}

/** @param {{event: Api.Event, text: string}[]} entries @param {unknown} failure */
function timelinePanel(entries, failure) {
  const isReal = entries.some(({ event }) => event.type === "drill.ended");
  return section(
    "What has happened",
    null,
    isReal && h("p.flag.down", { role: "alert" }, "A REAL MAYDAY has ended the drill. The script has stopped."),
    Boolean(failure) && problem(failure),
    table(
      entries.toReversed(),
      {
        Time: ({ event }) => clockTime(event.occurred_at),
        Entry: ({ event, text }) => [text, h("small", event.actor)],
      },
      "Nothing yet.",
      { height: "tall" },
    ),
  );
}
