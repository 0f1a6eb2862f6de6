// Command's orders for the whole incident.

import { h } from "../dom.js";
import { joined, spoken, who } from "../words.js";
import { answers, chips, choice, confirmFirst, field, group, number, openSheet, submit } from "./sheet.js";

const BENCHMARKS = [["all_clear", "Search all clear"], "under_control", "defensive", "collapse", "flashover"];
const KINDS = ["engine", "ladder", "ambulance", "als", "chief", "rit"];

export function orders(scene) {
  const request = (label, need) => choice(label, () => scene.report("dispatch.requested", { need }));
  openSheet(
    "Orders",
    ({ benchmark }) => scene.report("benchmark.reported", { benchmark }),
    group(
      "Ask dispatch for",
      request("A channel", "channel"),
      request("The alert tone", "tone"),
      request("The next alarm", "alarm"),
      choice("Resources", () => askForResources(scene)),
      !scene.maydays.length && scene.board.maydays.length > 0 && request("The mayday's all clear", "all_clear"),
    ),
    group("Benchmark", answers("benchmark", BENCHMARKS)),
    group(
      "The scene",
      choice("Move channel", () => moveChannel(scene)),
      scene.board.evacuation_at
        ? choice("End the evacuation", () => scene.report("evacuation.ended"))
        : choice("Evacuate", () => evacuate(scene), ".danger"),
      choice("Close the incident", () => close(scene)),
    ),
  );
}

export function evacuate(scene) {
  const warning = "Give the order on the radio. Dispatch is asked to broadcast it.";
  confirmFirst("Evacuate", warning, "Order everyone out", () => scene.report("evacuation.ordered"));
}

export function moveChannel(scene) {
  const units = scene.crews.map((crew) => [crew.unit, joined(scene.called(crew.unit), crew.channel)]);
  openSheet(
    "Move channel",
    (said) => scene.report("channel.moved", { to: said.to, units: said["units[]"] }),
    h(
      "div.row",
      field("To", "to", { value: scene.board.assigned_channel, required: true, maxlength: 64 }),
      submit("Move"),
    ),
    group("Pick none, and everyone moves who does not stay with a mayday", chips("units[]", units)),
  );
}

/** For a task that any one unit can fulfil. */
export function pickUnit(scene, title, act) {
  const crews = scene.crews.filter((crew) => !scene.maydaysOf(crew.unit).length && !crew.rescuing);
  const option = (crew) => [
    crew.unit,
    joined(scene.called(crew.unit), crew.hazard_zone && "inside", spoken(crew.assignment)),
  ];
  const options = crews.sort((a, b) => Boolean(a.hazard_zone) - Boolean(b.hazard_zone)).map(option);
  openSheet(
    title,
    ({ unit }) => act(unit),
    group("Unit", options.length ? answers("unit", options) : h("p", "Check one in first.")),
  );
}

function askForResources(scene) {
  const report = (said) => {
    const wanted = Object.entries(said)
      .map(([kind, count]) => [kind, Number(count)])
      .filter(([, count]) => count);
    if (wanted.length) scene.report("dispatch.requested", { need: "resources", resources: Object.fromEntries(wanted) });
  };
  openSheet(
    "Resources",
    report,
    group(
      "How many",
      KINDS.map((kind) => number(spoken(kind), kind)),
    ),
    h("div.row", submit("Ask dispatch")),
  );
}

function close(scene) {
  const { units, missing } = scene.board;
  const doubts = [
    ...units.filter((crew) => crew.hazard_zone).map((crew) => `${scene.called(crew.unit)} is inside.`),
    ...missing.map((one) => `${who({ ...one, member: one.id }, scene.incident)} is missing.`),
  ];
  const report = () => scene.report("incident.closed", { confirmed: doubts.length > 0 });
  confirmFirst(
    "Close the incident",
    [...doubts, "Its timers will stop."].join(" "),
    doubts.length ? "Close it all the same" : "Close it",
    report,
  );
}
