// An open mayday: who, where, for how long, and what to do.

import { button, h, panel } from "../dom.js";
import { now } from "../link/clock.js";
import { isHeldUp } from "../link/outbox.js";
import { mayAct } from "../link/session.js";
import { reportOn, unsentOn, withUnsent } from "../scene.js";
import { endMayday, enterLunar, makeReal, reportRit, sendRit, titleOf } from "../sheets/mayday.js";
import { called, joined, place, since, spoken, summary, who } from "../words.js";

const TRIGGERS = { par: "did not answer a PAR", missing: "reported missing", emergency_button: "emergency button" };

export const nameOf = (mayday) => mayday.entry?.id ?? `${mayday.incident} ${mayday.mayday} ${mayday.mode}`;
export const isUnsent = (mayday) => Boolean(mayday.entry && isHeldUp(mayday.entry));

/** `scene` is null for a mayday that has no incident yet. */
export function maydayCard(scene, known) {
  const mayday = withUnsent(known);
  const unsent = unsentOn(mayday);
  const isDrill = scene?.isDrill;
  return h(
    "article.mayday",
    { key: nameOf(mayday), "aria-label": titleOf(mayday), is: { unanswered: !mayday.acknowledged_at } },
    h(
      "div.head",
      h("strong", `${isDrill ? "DRILL " : ""}${titleOf(mayday).toUpperCase()}`),
      h("span.state", stateOf(mayday)),
      h("time", since(mayday.declared_at, scene?.now ?? now())),
    ),
    isUnsent(mayday) && h("p.unsent.large", "NOT SENT. USE THE RADIO."),
    h("h2", who(mayday, mayday.incident)),
    facts(scene, mayday),
    scene && rescuers(scene, mayday),
    unsent.filter(isHeldUp).map((entry) => h("p.unsent", { key: entry.id }, `NOT SENT · ${summary(entry)}`)),
    actions(scene, mayday, unsent),
  );
}

function stateOf({ entry, acknowledged_at }) {
  if (entry && !entry.sent) return isHeldUp(entry) ? "only on this screen" : "sending…";
  return acknowledged_at ? "acknowledged" : "NOT ACKNOWLEDGED";
}

function facts(scene, mayday) {
  const last = mayday.entry ? (scene?.crew(mayday.unit) ?? {}) : mayday.last_known;
  const caller = joined(mayday.reporting_unit && called(mayday.reporting_unit, mayday.incident), mayday.reported_by);
  const rows = [
    ["Location", mayday.location],
    ["Last known", joined(place(last), spoken(last.assignment)) || (mayday.location ? "" : "not known")],
    ["Problem", joined(spoken(mayday.cause), TRIGGERS[mayday.trigger])],
    ["Air", typeof mayday.air_psi === "number" && `${mayday.air_psi} psi`],
    ["Channel", mayday.channel],
    ["Needs", mayday.needs],
    ["Doing", mayday.assignment],
    ["Called by", caller],
    ["Heard", mayday.text],
    [
      "Also said",
      Object.entries(mayday.unparsed)
        .map(([field, value]) => `${field}: ${JSON.stringify(value)}`)
        .join(", ")
        .slice(0, 600),
    ],
  ];
  const row = ([label, value], at) =>
    value && h("div", { key: label, is: { where: at < 2 } }, h("dt", label), h("dd", value));
  return h("dl", rows.map(row));
}

function rescuers(scene, mayday) {
  return scene.board.units
    .filter((crew) => crew.rescuing?.includes(mayday.mayday))
    .map((crew) =>
      h(
        "div.rescuer",
        { key: crew.unit },
        h(
          "strong",
          joined(
            `RIT ${scene.called(crew.unit)}`,
            crew.rescue_status ?? "sent in",
            crew.inside_since && since(crew.inside_since, scene.now),
          ),
        ),
        scene.commands && button("Progress", () => reportRit(scene, crew.unit)),
      ),
    );
}

function actions(scene, mayday, unsent) {
  const commands = scene ? scene.commands : mayAct("command");
  const mayUpdate = commands || (scene ? scene.dispatches : mayAct("dispatcher"));
  const isAnswered = mayday.acknowledged_at || unsent.some((entry) => entry.type === "mayday.acknowledged");
  // Acknowledge keeps its place when it is done, so that no other button slides under the finger.
  const acknowledge = () => reportOn(mayday, "mayday.acknowledged");
  return h(
    "div.row",
    commands && button("Acknowledge", acknowledge, ".main", { key: "acknowledge", disabled: Boolean(isAnswered) }),
    mayUpdate &&
      button(scene?.profile?.mnemonic.name ?? "LUNAR", () => enterLunar(scene, mayday), "", { key: "lunar" }),
    commands && scene && button("Send RIT", () => sendRit(scene, mayday), "", { key: "rit" }),
    commands && button("End…", () => endMayday(mayday), "", { key: "end" }),
    mayUpdate &&
      scene?.isDrill &&
      !mayday.real &&
      button("Report it as real…", () => makeReal(mayday), ".grave", { key: "real" }),
  );
}

export function prompts({ profile }) {
  if (!profile) return null;
  const lines = (list) =>
    h(
      "ul.prompts",
      list.map((prompt) => h("li", prompt.text)),
    );
  return panel(
    "Read out",
    lines(profile.prompts),
    h("p.quiet", `${profile.mnemonic.name}: ${profile.mnemonic.items.join(" · ")}`),
  );
}
