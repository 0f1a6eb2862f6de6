// Decides what should be heard. Each cause gets a name, by which sound.js knows whether it has sounded already.

import { isDelayed, refusedEntries, unsentEntries } from "../api/outbox.js";
import { alertKey } from "../parts/alerts.js";
import { maydayKey } from "../subjects/maydays.js";
import { isCallForHelp } from "./warnings.js";

/** @import { PageState, Scene, View } from "../types.js" */

/** @param {PageState} state */
export function soundCauses({ view, snapshot, link, scene, scenes, elsewhere }) {
  const unsentCalls = unsentEntries().filter((entry) => isCallForHelp(entry) && isDelayed(entry));
  // A drill sounds the siren only on its own board, and a crew officer cannot answer a call.
  const answering = [...scenes, ...elsewhere].filter((each) => view !== "crew" && (each === scene || !each.isDrill));
  const listed = view === "incidents" ? (snapshot?.emergencies ?? []) : [];
  return {
    siren: [...answering.flatMap(unansweredCalls), ...unsentCalls.map((entry) => entry.id)],
    chime: [
      ...scenes.flatMap((each) => chimeCauses(each, view).map((cause) => `${each.incident} ${cause}`)),
      ...elsewhere.flatMap((each) => each.maydays.map((mayday) => `open ${maydayKey(mayday)}`)),
      ...listed.map(({ incident, maydays, open_buttons }) => `${incident} ${maydays} ${open_buttons}`),
    ],
    falling: [
      ...(link.state === "down" ? ["link"] : []),
      ...(snapshot?.stalled ?? []),
      ...refusedEntries().map((entry) => entry.id),
    ],
  };
}

/** @param {Scene} scene */
function unansweredCalls({ board, maydays }) {
  const unanswered = [...maydays, ...board.unplaced_maydays].filter(
    (one) => !one.acknowledged_at || one.called_again_at,
  );
  return [
    ...unanswered.map((mayday) => `${maydayKey(mayday)} ${mayday.called_again_at ?? ""}`),
    ...[...board.buttons, ...board.unplaced_buttons].map((press) => `${press.incident} button ${press.activation}`),
  ];
}

/** @param {Scene} scene @param {View} view */
function chimeCauses({ board, maydays, ownUnit }, view) {
  /** @param {Api.BoardAlert} alert */
  const isForThisUser = ({ owner, unit, kind }) => {
    if (view === "crew") return ownUnit && unit === ownUnit;
    return view !== "dispatch" || owner === "dispatch" || kind === "priority_traffic";
  };
  return [
    ...board.alerts.filter(isForThisUser).map((alert) => `${alertKey(alert)} ${alert.raised_at}`),
    ...maydays.map((mayday) => `open ${maydayKey(mayday)}`),
    ...board.closed_zones.map((zone) => `zone ${zone.division}`),
    ...(board.evacuation_at ? ["evacuation"] : []),
    ...(view === "dispatch" ? board.dispatched.map((event) => event.id) : []),
    ...(ownUnit && board.par?.awaited.includes(ownUnit) ? [`par ${board.par.par}`] : []),
  ];
}
