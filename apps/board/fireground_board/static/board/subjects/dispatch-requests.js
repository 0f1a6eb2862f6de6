// Dispatch requests: what command asks dispatch for, and what dispatch broadcasts, assigns and sends.

import { button, h, panel } from "../../shared/dom.js";
import { group, numberField, submitButton } from "../../shared/forms.js";
import { capitalize, describeResources, joinParts, spoken, timeOfDay, timeSince } from "../../shared/wording.js";
import { strip } from "../parts/strip.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";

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
  "request.withdrawn": ({ text }) => h("b.flag", `WITHDRAWN: ${text}`),
};

/** What command can ask for with no further details, each with its button's label. */
const NEEDS = {
  channel: "A channel",
  tone: "The alert tone",
  alarm: "The next alarm",
  all_clear: "The mayday's all clear",
};

/**
 * Lists dispatch's events, newest first. One that has been withdrawn is struck out.
 * @param {Scene} scene @param {string} title @param {Api.Dispatched[]} events
 */
export function dispatchedPanel(scene, title, events) {
  const rows = events
    .filter(({ type }) => type in WORDING)
    .reverse()
    .map((event) =>
      h(
        "li",
        { key: event.id, classes: { undone: isWithdrawn(scene, event) } },
        h("div.words", Reflect.get(WORDING, event.type)(event.data)),
        transmission(scene, event) || h("time", timeOfDay(event.occurred_at)),
      ),
    );
  return rows.length > 0 && panel(title, h("ul.sent", rows));
}

/** Says whether a broadcast has gone out, or lets the dispatcher say so. @param {Scene} scene @param {Api.Dispatched} event */
function transmission(scene, event) {
  if (event.type !== "broadcast.requested" || isWithdrawn(scene, event)) return null;
  if (event.transmitted_at) return h("span.transmission.quiet", `✓ On air ${timeOfDay(event.transmitted_at)}`);
  if (scene.unsent.some(({ data }) => data.event === event.id)) return h("span.transmission", "sending…");
  if (!scene.canDispatch) return h("span.transmission.quiet", "Not yet marked as on air");
  return button("Transmitted", () => scene.report("broadcast.transmitted", { event: event.id }), ".transmission");
}

/** @param {Scene} scene @param {Api.Dispatched} event */
const isWithdrawn = ({ board }, { id }) =>
  board.dispatched.some(({ type, data }) => type === "request.withdrawn" && data.event === id);

/** Lists the requests for alarms and resources, each with the CAD's answer so far. @param {Scene} scene */
export function requestsPanel(scene) {
  /** @param {string[]} units */
  const names = (units) => units.map((unit) => scene.shortName(unit)).join(", ");
  const rows = [...scene.board.requests].reverse().map(({ id, text, asked_at, sent, arrived, lacking }) => {
    const onTheWay = sent.filter((unit) => !arrived.includes(unit));
    const stillLacking = describeResources(lacking);
    const answer = joinParts(
      !sent.length && "NO UNIT SENT YET",
      onTheWay.length > 0 && `${names(onTheWay)} on the way`,
      arrived.length > 0 && `${names(arrived)} arrived`,
      sent.length > 0 && stillLacking && `still lacking ${stillLacking}`,
    );
    const words = h("div.words", h("strong", capitalize(spoken(text))), h("span", answer));
    return h("li", { key: id }, words, h("time", timeSince(asked_at, scene.now)));
  });
  return rows.length > 0 && panel("Requests", h("ul.sent", rows));
}

/** @param {Scene} scene */
export const silentFeedStrips = ({ board }) =>
  board.silent_feeds.map(({ agency }) =>
    strip(`silent ${agency}`, ".warning", `⚠ The CAD of ${agency} is silent. Units may be missing.`),
  );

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
    h("div.row", submitButton("Ask dispatch", ".danger")),
  );
}

/** Asks the user first, because the request goes to the CAD at once. @param {Scene} scene @param {keyof typeof NEEDS} need */
const askFor = (scene, need) =>
  confirmFirst(NEEDS[need], "The request goes to dispatch and the CAD at once.", "Ask dispatch", () =>
    scene.report("dispatch.requested", { need }),
  );

/** @param {Scene} scene */
const haveAllMaydaysEnded = (scene) => !scene.maydays.length && scene.board.maydays.length > 0;

/** @type {Subject} */
export const dispatchRequests = {
  strips: silentFeedStrips,
  orderButtons: (scene) => ({
    "Ask dispatch for": [
      sheetButton(NEEDS.channel, () => askFor(scene, "channel")),
      sheetButton(NEEDS.tone, () => askFor(scene, "tone")),
      sheetButton(NEEDS.alarm, () => askFor(scene, "alarm")),
      sheetButton("Resources", () => openResourcesSheet(scene)),
      haveAllMaydaysEnded(scene) && sheetButton(NEEDS.all_clear, () => askFor(scene, "all_clear")),
    ],
  }),
  taskButtons: {
    "alarm.upgraded": (scene) => ({ label: "Next alarm", onPress: () => askFor(scene, "alarm") }),
    "dispatch.requested": (scene, _task, { need }) => {
      if (need === "resources") return { label: "Ask", onPress: () => openResourcesSheet(scene) };
      const known = /** @type {keyof typeof NEEDS} */ (need);
      return known in NEEDS ? { label: "Ask", onPress: () => askFor(scene, known) } : null;
    },
    "broadcast.requested": (scene, _task, { kind }) =>
      kind === "all_clear" ? { label: "All clear", onPress: () => askFor(scene, "all_clear") } : null,
  },
};
