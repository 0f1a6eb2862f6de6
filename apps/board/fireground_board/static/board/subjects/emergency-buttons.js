// Emergency buttons: a card for each press of a radio's button, on which dispatch records whom it has reached.

import { button, h } from "../../shared/dom.js";
import { describePerson, joinParts, timeSince } from "../../shared/wording.js";
import { linkStrip } from "../parts/strip.js";
import { unsentNotes } from "../parts/unsent.js";
import { addressOf } from "../route.js";
import { scrollToWhenDrawn } from "../scroll.js";
import { confirmFirst } from "../sheet.js";

/** @import { Scene, Subject } from "../types.js" */

/** @param {Api.BoardButton} press */
export const pressKey = ({ incident, activation }) => `${incident} button ${activation}`;

/** @param {Scene} scene @param {Api.BoardButton} press */
function pressCard(scene, press) {
  const { activation } = press;
  const unsent = scene.unsent.filter((entry) => entry.data.activation === activation);
  const details = joinParts(
    press.radio && `Radio ${press.radio}`,
    press.channel,
    describeContact("unit", press.unit_reached),
    describeContact("command", press.command_reached),
  );
  return h(
    "article.mayday.press",
    { key: pressKey(press), "aria-label": `Emergency button ${activation}` },
    h(
      "div.head",
      h("strong", `${scene.isDrill ? "DRILL " : ""}EMERGENCY BUTTON ${activation}`),
      h("time", timeSince(press.pressed_at, scene.now)),
    ),
    h("h2", describePerson(press, scene.incident)),
    h("p", details),
    unsentNotes(unsent),
    scene.canDispatch && !unsent.some((entry) => entry.data.result) && contactButtons(scene, press),
  );
}

/** @param {string} target @param {boolean | null} wasReached Null until dispatch has tried. */
const describeContact = (target, wasReached) =>
  wasReached !== null && `${target} ${wasReached ? "reached" : "NOT REACHED"}`;

/** @param {Scene} scene @param {Api.BoardButton} press */
function contactButtons(scene, press) {
  /** @param {Api.AttemptContact} attempt */
  const report = (attempt) => scene.report("contact.attempted", { activation: press.activation, ...attempt });
  const confirmAccidental = () =>
    confirmFirst(
      "Accidental",
      `${describePerson(press, scene.incident)} has said that all is well.`,
      "Resolve as accidental",
      () => report({ target: "unit", reached: true, result: "accidental" }),
    );
  const declareMayday = () => report({ target: "unit", reached: Boolean(press.unit_reached), result: "mayday" });
  return h(
    "div.row",
    button("No answer", () => report({ target: "unit", reached: false })),
    button("Command told", () => report({ target: "command", reached: true })),
    button("Command not reached", () => report({ target: "command", reached: false })),
    button("Accidental…", confirmAccidental),
    button("Declare mayday", declareMayday, ".danger"),
  );
}

/** @param {Scene} scene */
function pressesStrip({ board, incident }) {
  const names = board.buttons.map((press) => describePerson(press, incident));
  const link = { key: "buttons", href: addressOf("command", incident), onclick: () => scrollToWhenDrawn(".press") };
  return names.length > 0 && linkStrip(link, ".down", `EMERGENCY BUTTON: ${names.join("; ")}`);
}

/** @type {Subject} */
export const emergencyButtons = {
  panels: (scene) => scene.board.buttons.map((press) => pressCard(scene, press)),
  strips: pressesStrip,
};
