// Decides what should be heard. Each cause gets a name, by which sound.js knows whether it has sounded already.

import { isDelayed, refusedEntries, unsentEntries } from "../api/outbox.js";
import { alertKey } from "../parts/alerts.js";
import { maydayKey } from "../subjects/maydays.js";
import { isCallForHelp, realMaydaysElsewhere } from "./warnings.js";

/** @import { PageState, Scene, View } from "../types.js" */

/** @param {PageState} state */
export function soundCauses(state) {
  const { view, snapshot, link, scene, scenes } = state;
  const unsentCalls = unsentEntries().filter((entry) => isCallForHelp(entry) && isDelayed(entry));
  const emergencies = scene ? realMaydaysElsewhere(state) : (snapshot?.emergencies ?? []);
  return {
    siren: [...scenes.flatMap(unansweredCalls), ...unsentCalls.map((entry) => entry.id)],
    chime: [
      ...scenes.flatMap((each) => chimeCauses(each, view)),
      ...emergencies.map(({ incident, maydays, open_buttons }) => `${incident} ${maydays} ${open_buttons}`),
    ],
    falling: [
      ...(link.state === "down" ? ["link"] : []),
      ...(snapshot?.stalled ?? []),
      ...refusedEntries().map((entry) => entry.id),
    ],
  };
}

/** @param {Scene} scene */
function unansweredCalls({ incident, board, maydays }) {
  return [
    ...[...maydays, ...board.unplaced_maydays].filter((mayday) => !mayday.acknowledged_at).map(maydayKey),
    ...board.buttons.map((press) => press.activation),
  ].map((cause) => `${incident} ${cause}`);
}

/** @param {Scene} scene @param {View} view */
function chimeCauses({ incident, board, maydays }, view) {
  return [
    ...board.alerts.filter((alert) => view !== "dispatch" || alert.owner === "dispatch").map(alertKey),
    ...maydays.map((mayday) => `open ${maydayKey(mayday)}`),
    ...(board.evacuation_at ? ["evacuation"] : []),
    ...(view === "dispatch" ? board.dispatched.map((event) => event.id) : []),
  ].map((cause) => `${incident} ${cause}`);
}
