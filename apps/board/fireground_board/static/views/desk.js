// What dispatch works with in one incident: emergency buttons, and what to transmit.

import { button, h, panel } from "../dom.js";
import { isHeldUp } from "../link/outbox.js";
import { confirmFirst } from "../sheets/sheet.js";
import { capital, joined, resources, since, spoken, summary, timeOfDay, who } from "../words.js";

const SAID = {
  "broadcast.requested": ({ kind, channels, tone, text }) => [
    h("small", joined(capital(spoken(kind)), channels.length && `on ${channels.join(", ")}`)),
    tone && h("b.tone", `♪ Tone: ${spoken(tone)}`),
    h("q", text),
  ],
  "channel.assigned": ({ channel }) => `Channel ${channel} assigned`,
  "alarm.upgraded": ({ level, channel }) => joined(`Alarm ${level}`, channel && `to ${channel}`),
  "resources.requested": (data) =>
    joined(`Send ${resources(data.resources) || "what command asks for"}`, data.channel && `to ${data.channel}`),
};

/** Newest first. */
export function fromDispatch(scene, most, title = "From dispatch", wanted = () => true) {
  const latest = scene.board.dispatched
    .filter((one) => one.type in SAID && wanted(one))
    .slice(-most)
    .reverse();
  const row = ({ id, type, occurred_at, data }) =>
    h("li", { key: id }, h("div.words", SAID[type](data)), h("time", timeOfDay(occurred_at)));
  return latest.length > 0 && panel(title, h("ul.sent", latest.map(row)));
}

export function buttons(scene) {
  return scene.board.buttons.map((press) => {
    const { activation } = press;
    const reached = (whom, isReached) => isReached !== null && `${whom} ${isReached ? "reached" : "NOT REACHED"}`;
    const unsent = scene.unsent.filter((entry) => entry.data.activation === activation);
    return h(
      "article.mayday.press",
      { key: `button ${activation}`, "aria-label": `Emergency button ${activation}` },
      h(
        "div.head",
        h("strong", `${scene.isDrill ? "DRILL " : ""}EMERGENCY BUTTON ${activation}`),
        h("time", since(press.pressed_at, scene.now)),
      ),
      h("h2", who(press, scene.incident)),
      h(
        "p",
        joined(
          press.radio && `Radio ${press.radio}`,
          press.channel,
          reached("unit", press.unit_reached),
          reached("command", press.command_reached),
        ),
      ),
      unsent.filter(isHeldUp).map((entry) => h("p.unsent", { key: entry.id }, `NOT SENT · ${summary(entry)}`)),
      scene.dispatches && !unsent.some((entry) => entry.data.result) && contacts(scene, press),
    );
  });
}

function contacts(scene, press) {
  const report = (target, reached, result) => () =>
    scene.report("contact.attempted", { activation: press.activation, target, reached, result });
  const accidental = () =>
    confirmFirst(
      "Accidental",
      `${who(press, scene.incident)} has said that all is well.`,
      "Resolve as accidental",
      report("unit", true, "accidental"),
    );
  return h(
    "div.row",
    button("No answer", report("unit", false)),
    button("Command told", report("command", true)),
    button("Command not reached", report("command", false)),
    button("Accidental…", accidental),
    button("Declare mayday", report("unit", Boolean(press.unit_reached), "mayday"), ".danger"),
  );
}
