// Strips for the calls for help that are not at the incident on the screen. On Dispatch, those are all of them.

import { now } from "../../shared/clock.js";
import { h } from "../../shared/dom.js";
import { describePerson, describePlace, joinParts, timeSince, withoutAgency } from "../../shared/wording.js";
import { linkStrip, tapStrip } from "../parts/strip.js";
import { addressOf } from "../route.js";
import { scrollToWhenDrawn, withKey } from "../scroll.js";
import { pressKey } from "../subjects/emergency-buttons.js";
import { maydayKey } from "../subjects/maydays.js";
import { openUnplacedSheet } from "../subjects/placing.js";

/** @import { PageState, Scene, View } from "../types.js" */

const MAX_STRIPS = 3;

/** @param {PageState} state */
export function callsElsewhereStrips({ view, scene, scenes, elsewhere }) {
  const unplaced = scene ? [...scene.board.unplaced_maydays, ...scene.board.unplaced_buttons] : [];
  const others = (view === "dispatch" ? scenes : elsewhere).filter(
    (other) => !other.isDrill && !unplaced.some((call) => call.incident === other.incident),
  );
  const calls = others.flatMap((other) => callStrips(other, view));
  const strips = [
    ...(scene ? unplacedStrips(scene) : []),
    ...calls.sort((a, b) => Number(a.isAnswered) - Number(b.isAnswered)).map((call) => call.strip),
  ];
  if (strips.length <= MAX_STRIPS) return strips;
  const more = `${strips.length - MAX_STRIPS + 1} more calls for help`;
  return [strips.slice(0, MAX_STRIPS - 1), linkStrip({ key: "more", href: addressOf("dispatch") }, ".down", more)];
}

/** Shows the calls that were recorded at another incident and may belong to this one. @param {Scene} scene */
function unplacedStrips(scene) {
  const maydays = scene.board.unplaced_maydays.map((mayday) => {
    const text = joinParts(
      `MAYDAY, MAYBE OURS: ${describePerson(mayday, scene.incident)}`,
      mayday.location ?? describePlace(mayday.last_known),
      mayday.channel,
    );
    const age = h("time", timeSince(mayday.declared_at, now()));
    return tapStrip(maydayKey(mayday), ".down", () => openUnplacedSheet(scene, mayday), text, age);
  });
  const presses = scene.board.unplaced_buttons.map((press) => {
    const link = { key: pressKey(press), href: addressOf("command", press.incident) };
    return linkStrip(link, ".down", `EMERGENCY BUTTON, MAYBE OURS: ${describePerson(press, scene.incident)}`);
  });
  return [...maydays, ...presses];
}

/** @param {Scene} scene @param {View} view */
function callStrips({ incident, board, maydays }, view) {
  const place = board.address ?? withoutAgency(incident);
  /** @param {string} key @param {string} text @param {boolean} isAnswered */
  const call = (key, text, isAnswered) => ({
    isAnswered,
    strip:
      view === "dispatch"
        ? tapStrip(key, ".down", () => scrollToWhenDrawn(withKey(key)), text)
        : linkStrip({ key, href: addressOf("command", incident) }, ".down", text),
  });
  return [
    ...maydays.map((mayday) => {
      const text = `MAYDAY at ${place}: ${describePerson(mayday, incident)}`;
      return call(maydayKey(mayday), text, Boolean(mayday.acknowledged_at));
    }),
    ...board.buttons.map((press) =>
      call(pressKey(press), `EMERGENCY BUTTON at ${place}: ${describePerson(press, incident)}`, false),
    ),
    ...(view === "dispatch" && board.evacuation_at ? [call(incident, `EVACUATION at ${place}`, true)] : []),
  ];
}
