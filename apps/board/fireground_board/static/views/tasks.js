// The profile's checklist, with the next `shall` on top.

import { button, h, panel, reveal } from "../dom.js";
import { isHeldUp } from "../link/outbox.js";
import { withUnsent } from "../scene.js";
import { reportRit, sendRit } from "../sheets/mayday.js";
import { evacuate, moveChannel, pickUnit } from "../sheets/orders.js";
import { field, group, openSheet, submit } from "../sheets/sheet.js";
import { joined, since, span, spoken, who } from "../words.js";
import { fold } from "./fold.js";

const SHOWN_TASKS = 6;

/** By the event that fulfils a task: the deed itself, since a tick would leave it undone. */
const DEEDS = {
  "mayday.acknowledged": (scene, { mayday }) => ["Acknowledge", () => scene.report("mayday.acknowledged", { mayday })],
  "rit.deployed": (scene, task) => [
    "Send RIT",
    () => sendRit(scene, task.mayday && scene.maydays.find((one) => one.mayday === task.mayday)),
  ],
  "rit.reported": (scene) => ["Progress", () => reportRit(scene)],
  "channel.moved": (scene) => ["Move", () => moveChannel(scene)],
  "par.completed": (scene) => [scene.board.par ? "Go to PAR" : "Start PAR", () => takePar(scene)],
  "evacuation.ordered": (scene) => ["Evacuate", () => evacuate(scene)],
  "alarm.upgraded": (scene) => ["Next alarm", () => scene.report("dispatch.requested", { need: "alarm" })],
  "broadcast.requested": (scene, task, { kind }) =>
    kind === "all_clear" && ["All clear", () => scene.report("dispatch.requested", { need: kind })],
  "unit.assigned": (scene, task, { assignment }) => withUnit(scene, "unit.assigned", "assignment", assignment),
  "role.assigned": (scene, task, { role }) => withUnit(scene, "role.assigned", "role", role),
};

const withUnit = (scene, type, name, value) =>
  typeof value === "string" && [
    "Assign",
    () => pickUnit(scene, `Assign: ${spoken(value)}`, (unit) => scene.report(type, { unit, [name]: value })),
  ];

export function takePar(scene) {
  if (!scene.board.par && !scene.unsent.some((entry) => entry.type === "par.started")) scene.report("par.started");
  reveal(".par");
}

export function checklist(scene, owner, title) {
  const isPast = (task) => scene.board.maydays.some((mayday) => mayday.mayday === task.mayday && mayday.ended_at);
  const rank = (task) => (isPast(task) ? 3 : task.task === "acknowledge" ? 0 : task.level === "shall" ? 1 : 2);
  const tasks = scene.board.tasks
    .filter((task) => task.owner === owner)
    .sort((a, b) => rank(a) - rank(b) || a.number - b.number);
  const rows = tasks.map((task, at) => row(scene, task, at === 0 && rank(task) < 2, isPast(task)));
  const rest = rows.splice(SHOWN_TASKS);
  const more = rest.length > 0 && fold(`${owner} ${scene.incident}`, `${rest.length} more`, h("ol.tasks", rest));
  return rows.length > 0 && panel(title, h("ol.tasks", rows), more);
}

/** Only the server opens tasks. Until it hears of a mayday, command can still read what the procedure asks. */
export function procedure(scene) {
  const mayday = scene.maydays.find((one) => one.entry && isHeldUp(one.entry));
  if (!mayday || !scene.profile) return null;
  const words = {
    who: who(withUnsent(mayday), scene.incident),
    known: "",
    channel: "the mayday's channel",
    new_channel: "the new channel",
  };
  const applies = (rule) =>
    rule.task && rule.owner === "command" && rule.when.includes("mayday.declared") && !Object.keys(rule.if).length;
  const rules = Object.values(scene.profile.rules)
    .filter(applies)
    .sort((a, b) => (b.level === "shall") - (a.level === "shall"));
  const row = ({ task, level, section }) =>
    h(
      "li",
      h(
        "div.words",
        h(
          "span",
          task.replace(/\{(\w+)\}/g, (_, name) => words[name] ?? "…"),
        ),
        h("small", joined(level, section && `§ ${section}`)),
      ),
    );
  return panel("The procedure, until the link is back", h("ol.tasks", rules.map(row)));
}

function row(scene, task, isNext, isPast) {
  const { number, owner } = task;
  const left = new Date(task.due_at) - scene.now;
  const isLate = left < 0 && task.level === "shall" && !isPast;
  const unsent = scene.unsent.find(
    ({ type, data }) => type.startsWith("task.") && data.number === number && data.owner === owner,
  );
  const mayTick = !unsent && (owner === "command" ? scene.commands : scene.dispatches);
  const done = ["Done", () => scene.report("task.completed", { number, owner })];
  const [label, act] = (!isPast && deedOf(scene, task)) || done;
  const due = isPast
    ? `mayday ${task.mayday} has ended`
    : isLate
      ? `OVERDUE ${since(task.due_at, scene.now)}`
      : left > 0 && `due in ${span(left)}`;
  return h(
    "li",
    { key: `${owner} ${number}`, is: { next: isNext, late: isLate, past: isPast } },
    h(
      "div.words",
      h("span", task.text),
      h("small", joined(isNext && "NEXT", task.level, task.section && `§ ${task.section}`, due)),
    ),
    unsent && (isHeldUp(unsent) ? h("span.unsent", "NOT SENT") : h("span.quiet", "sending…")),
    mayTick && !isForButton(scene, task) && button(label, act, isNext ? ".main" : "", { key: label }),
    mayTick && button("⋯", () => settle(scene, task), "", { key: "more", "aria-label": "Tick or decline" }),
  );
}

const isForButton = (scene, task) =>
  scene.board.buttons.some((one) => one.activation === task.activation) &&
  fulfilling(scene, task).some(({ when }) => when.includes("contact.attempted"));

const fulfilling = (scene, task) => scene.profile?.rules[task.task]?.done_by ?? [];

function deedOf(scene, task) {
  if (task.owner !== "command") return null;
  const deeds = fulfilling(scene, task).flatMap((trigger) =>
    trigger.when.map((type) => DEEDS[type]?.(scene, task, trigger.if)),
  );
  return deeds.find(Boolean);
}

function settle(scene, { number, owner, text }) {
  openSheet(
    "Task",
    ({ type, reason }) => scene.report(type, { number, owner, reason }),
    h("p.large", text),
    h("div.row", field("Reason, for the record", "reason")),
    group("It is", submit("Done", "type", "task.completed"), submit("Declined", "type", "task.declined", "")),
  );
}
