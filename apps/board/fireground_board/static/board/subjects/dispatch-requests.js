// Dispatch requests: what command asks dispatch for, and what dispatch broadcasts, assigns and sends.

import { h, panel } from "../../shared/dom.js";
import { group, numberField, submitButton } from "../../shared/forms.js";
import { capitalize, describeResources, joinParts, spoken, timeOfDay } from "../../shared/wording.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { Child, Scene, Subject } from "../types.js" */

const RESOURCE_KINDS = ["engine", "ladder", "ambulance", "als", "chief", "rit"];

/**
 * How each of dispatch's events reads.
 * @satisfies {{[Type in Api.Event["type"]]?: (data: Api.EventData<Type>) => Child}}
 */
const WORDING = {
  "broadcast.requested": ({ kind, channels, tone, text }) => [
    h("small", joinParts(capitalize(spoken(kind)), channels.length && `on ${channels.join(", ")}`)),
    tone && h("b.tone", `♪ Tone: ${spoken(tone)}`),
    h("q", text),
  ],
  "channel.assigned": ({ channel }) => `Channel ${channel} assigned`,
  "alarm.upgraded": ({ level, channel }) => joinParts(`Alarm ${level}`, channel && `to ${channel}`),
  "resources.requested": ({ resources, channel }) =>
    joinParts(`Send ${describeResources(resources) || "what command asks for"}`, channel && `to ${channel}`),
};

/**
 * Lists the latest of dispatch's events, newest first.
 * @param {string} title @param {Api.Dispatched[]} events @param {number} limit
 */
export function dispatchedPanel(title, events, limit) {
  const rows = events
    .filter(({ type }) => type in WORDING)
    .slice(-limit)
    .reverse()
    .map(({ id, type, occurred_at, data }) =>
      h("li", { key: id }, h("div.words", Reflect.get(WORDING, type)(data)), h("time", timeOfDay(occurred_at))),
    );
  return rows.length > 0 && panel(title, h("ul.sent", rows));
}

/** @param {Scene} scene */
function openResourcesSheet(scene) {
  const fields = RESOURCE_KINDS.map((kind) => numberField(spoken(kind), kind));
  openSheet(
    "Resources",
    (values) => {
      const kinds = RESOURCE_KINDS.filter((kind) => Number(values[kind]) > 0);
      const resources = Object.fromEntries(kinds.map((kind) => [kind, Number(values[kind])]));
      if (kinds.length) scene.report("dispatch.requested", { need: "resources", resources });
    },
    group("How many", fields),
    h("div.row", submitButton("Ask dispatch")),
  );
}

/** @param {Scene} scene @param {Api.RequestDispatch["need"]} need */
const askFor = (scene, need) => scene.report("dispatch.requested", { need });

/** @param {Scene} scene */
const haveAllMaydaysEnded = (scene) => !scene.maydays.length && scene.board.maydays.length > 0;

/** @type {Subject} */
export const dispatchRequests = {
  orderButtons: (scene) => ({
    "Ask dispatch for": [
      sheetButton("A channel", () => askFor(scene, "channel")),
      sheetButton("The alert tone", () => askFor(scene, "tone")),
      sheetButton("The next alarm", () => askFor(scene, "alarm")),
      sheetButton("Resources", () => openResourcesSheet(scene)),
      haveAllMaydaysEnded(scene) && sheetButton("The mayday's all clear", () => askFor(scene, "all_clear")),
    ],
  }),
  taskButtons: {
    "alarm.upgraded": (scene) => ({ label: "Next alarm", onPress: () => askFor(scene, "alarm") }),
    "broadcast.requested": (scene, _task, { kind }) =>
      kind === "all_clear" ? { label: "All clear", onPress: () => askFor(scene, "all_clear") } : null,
  },
};
