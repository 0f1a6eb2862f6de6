// Crews by division: those inside first.

import { button, h, panel } from "../dom.js";
import { isHeldUp } from "../link/outbox.js";
import { accountFor, assign } from "../sheets/crew.js";
import { byName, capital, joined, since, spoken, who } from "../words.js";

export function crews(scene) {
  const { responding, members } = scene.board;
  const arriving = responding.filter((crew) => !scene.crew(crew.unit));
  return h(
    "div.divisions",
    divisions(scene).map(([title, crews]) => {
      const people = crews.reduce((sum, crew) => sum + crew.count, 0);
      const total = `${people}${crews.some((crew) => !crew.count) ? "+" : ""} ${people === 1 ? "person" : "people"}`;
      return division(
        title,
        total,
        crews.map((crew) => card(scene, crew)),
      );
    }),
    members.length > 0 &&
      division(
        "On no crew",
        "",
        members.map((member) => person(scene, member)),
      ),
    arriving.length > 0 &&
      division(
        "Responding",
        "",
        arriving.map((crew) => responder(scene, crew)),
      ),
    !scene.crews.length && h("p.quiet", "No crew has checked in."),
  );
}

const division = (title, total, cards) =>
  h("section.division", { key: title, "aria-label": title }, h("h2", title, h("small", total)), h("div.cards", cards));

function divisions(scene) {
  const groups = new Map();
  for (const crew of scene.crews) {
    const named =
      crew.division && (crew.division.length < 3 ? `Division ${crew.division.toUpperCase()}` : capital(crew.division));
    const title = named || (crew.hazard_zone ? "Inside, no division" : crew.assignment ? "Outside" : "Not assigned");
    groups.set(title, [...(groups.get(title) ?? []), crew]);
  }
  const rank = ([title, crews]) => (title === "Not assigned" ? 2 : crews.some((crew) => crew.hazard_zone) ? 0 : 1);
  return [...groups].sort((a, b) => rank(a) - rank(b) || byName(a[0], b[0]));
}

function card(scene, crew) {
  const { unit } = crew;
  const maydays = scene.maydaysOf(unit);
  const alerts = scene.board.alerts.filter((alert) => alert.unit === unit && alert.kind !== "mayday_unacknowledged");
  const roles = Object.keys(scene.board.roles).filter(
    (role) => scene.board.roles[role] === unit && role !== crew.assignment,
  );
  const air = crew.members.map((member) => member.air_psi).filter((psi) => psi !== null);
  const unsent = scene.unsent.filter(
    (entry) => entry.data.unit === unit && entry.type.startsWith("unit.") && isHeldUp(entry),
  );
  const job = crew.rescuing ? joined("RIT in", crew.rescue_status) : spoken(crew.assignment);
  const content = [
    h(
      "span.line",
      h("strong", scene.called(unit)),
      h("b.count", { title: "People" }, `×${crew.count || "?"}`),
      h("span.channel", crew.channel),
    ),
    h("span.job", capital(joined(job, ...roles.map(spoken), crew.location))),
    crew.inside_since &&
      h("span.time", joined(`INSIDE ${since(crew.inside_since, scene.now)}`, air.length && `${Math.min(...air)} psi`)),
    maydays.length > 0 && h("span.flag.down", maydays.every((mayday) => mayday.unit !== unit) ? "MAYDAY?" : "MAYDAY"),
    [...new Set(alerts.map((alert) => alert.kind))].map((kind) => h("span.flag", { key: kind }, `⚠ ${spoken(kind)}`)),
    unsent.length > 0 && h("span.unsent", `NOT SENT · ${entered(unsent.at(-1))}`),
  ];
  const is = { inside: Boolean(crew.hazard_zone), down: maydays.length > 0, doubtful: Boolean(crew.isUnsent) };
  return tile(scene, unit, content, () => assign(scene, crew), is);
}

const entered = ({ type, data }) =>
  type === "unit.assigned"
    ? joined(spoken(data.assignment), data.division && `div ${data.division}`)
    : spoken(type.slice("unit.".length));

function responder(scene, crew) {
  const content = [
    h("span.line", h("strong", scene.called(crew.unit)), h("b.count", `×${crew.count || "?"}`)),
    h("span.job", joined(spoken(crew.assignment), scene.commands && "Tap to check in")),
  ];
  return tile(scene, crew.unit, content, () => scene.report("unit.checked_in", { unit: crew.unit }), {
    doubtful: true,
  });
}

const person = (scene, member) =>
  tile(
    scene,
    member.id ?? member.name,
    h("span.job", who({ ...member, member: member.id }, scene.incident)),
    () => accountFor(scene, member),
    {},
  );

const tile = (scene, key, content, act, is) =>
  scene.commands ? button(content, act, ".crew", { key, is }) : h("div.crew", { key, is }, content);

export function missing(scene) {
  const row = (one) =>
    h(
      "li",
      { key: `${one.id} ${one.name} ${one.unit}` },
      h("strong.words", `⚠ ${who({ ...one, member: one.id }, scene.incident)}`),
      scene.commands && (one.id || one.name) && button("Found…", () => accountFor(scene, one)),
    );
  return scene.board.missing.length > 0 && panel("Missing", h("ul.alerts", scene.board.missing.map(row)));
}
