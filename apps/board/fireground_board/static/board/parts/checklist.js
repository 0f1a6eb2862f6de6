// The tasks that the agency's profile has opened, with the next required one on top.

import { button, h, panel } from "../../shared/dom.js";
import { group, submitButton, textField } from "../../shared/forms.js";
import { describePerson, duration, joinParts, spoken, timeSince } from "../../shared/wording.js";
import { isMaydayDelayed } from "../api/local-maydays.js";
import { isDelayed } from "../api/outbox.js";
import { openSheet } from "../sheet.js";
import { fold } from "./fold.js";

/** @import { Scene, TaskButtonFactory } from "../types.js" */

const TASKS_SHOWN = 3;
const RANK = { acknowledge: 0, shall: 1, anotherOfficers: 2, consider: 3, ongoing: 4, maydayEnded: 5 };

/** @param {Scene} scene @param {Api.BoardTask["owner"]} owner @param {string} title */
export function checklist(scene, owner, title) {
  /** @param {Api.BoardTask} task */
  const rank = (task) => {
    if (hasMaydayEnded(scene, task)) return RANK.maydayEnded;
    if (task.role && task.level === "shall") return RANK.anotherOfficers;
    return task.task === "acknowledge" ? RANK.acknowledge : RANK[task.level];
  };
  const rows = scene.board.tasks
    .filter((task) => task.owner === owner)
    .sort((a, b) => rank(a) - rank(b) || a.number - b.number)
    .map((task, index) => taskRow(scene, task, index === 0 && rank(task) <= RANK.shall));
  const folded = rows.splice(TASKS_SHOWN);
  const more = folded.length > 0 && fold(`${owner} ${scene.incident}`, `${folded.length} more`, h("ol.tasks", folded));
  return rows.length > 0 && panel(title, h("ol.tasks", rows), more);
}

/**
 * Lists what the profile asks of command in a mayday that could not be sent. Only the server opens tasks, so this
 * stands in for the checklist until the link is back.
 * @param {Scene} scene
 */
export function offlineChecklist(scene) {
  const mayday = scene.maydays.find(isMaydayDelayed);
  if (!mayday || !scene.profile) return null;
  /** @type {Record<string, string>} */
  const placeholders = {
    who: describePerson(mayday, scene.incident),
    known: "",
    channel: "the mayday's channel",
    new_channel: "the new channel",
  };
  const rows = Object.values(scene.profile.rules)
    .filter((rule) => rule.owner === "command" && rule.when.includes("mayday.declared"))
    .filter((rule) => !Object.keys(rule.if ?? {}).length)
    .sort((a, b) => Number(b.level === "shall") - Number(a.level === "shall"))
    .map(({ task, level, section }) => {
      const text = task?.replace(/\{(\w+)\}/g, (_, name) => placeholders[name] ?? "…");
      return task && h("li", h("div.words", h("span", text), h("small", joinParts(level, section && `§ ${section}`))));
    });
  return panel("The procedure, until the link is back", h("ol.tasks", rows));
}

/** @param {Scene} scene @param {Api.BoardTask} task @param {boolean} isNext */
function taskRow(scene, task, isNext) {
  const { number, owner } = task;
  const isPast = hasMaydayEnded(scene, task);
  const left = task.due_is_default ? 0 : Date.parse(task.due_at) - scene.now;
  const isLate = left < 0 && task.level === "shall" && !isPast;
  const due = joinParts(
    isPast && `mayday ${task.mayday} has ended`,
    !isPast && task.mayday && scene.maydays.length > 1 && `mayday ${task.mayday}`,
    isLate && `OVERDUE ${timeSince(task.due_at, scene.now)}`,
    !isPast && left > 0 && `due in ${duration(left)}`,
  );
  const unsent = scene.unsent.find(
    ({ type, data }) => type.startsWith("task.") && data.number === number && data.owner === owner,
  );
  const canTick = !unsent && task.level !== "ongoing" && (owner === "command" ? scene.canCommand : scene.canDispatch);
  const tick = { label: "Done", onPress: () => scene.report("task.completed", { number, owner }) };
  const { label, onPress } = (!isPast && subjectButton(scene, task)) || tick;
  const note = joinParts(due, spoken(task.role), task.level, task.section && `§ ${task.section}`);
  const words = [h("span", task.text), h("small", note)];
  return h(
    "li",
    { key: `${owner} ${number}`, classes: { next: isNext, late: isLate, past: isPast } },
    canTick ? button(words, () => openTaskSheet(scene, task), ".words") : h("div.words", words),
    unsent && (isDelayed(unsent) ? h("span.unsent", "NOT SENT") : h("span.quiet", "sending…")),
    canTick && !isDoneOnButtonCard(scene, task) && button(label, onPress, isNext ? ".main" : "", { key: label }),
  );
}

/** @param {Scene} scene @param {Api.BoardTask} task */
const hasMaydayEnded = (scene, task) =>
  scene.board.maydays.some((mayday) => mayday.mayday === task.mayday && mayday.ended_at);

/**
 * Returns the events that fulfil the task, according to the profile.
 * @param {Scene} scene @param {Api.BoardTask} task
 */
function fulfilledBy(scene, task) {
  const rule = scene.profile?.rules[task.task];
  // Of the other ways to do a task, the board offers only dispatch's broadcast.
  const broadcasts = (rule?.shown_by ?? []).filter(({ when }) => when.includes("broadcast.requested"));
  return [...(rule?.done_by ?? []), ...broadcasts];
}

/**
 * Says whether an emergency button's card has the controls for this task.
 * @param {Scene} scene @param {Api.BoardTask} task
 */
const isDoneOnButtonCard = (scene, task) =>
  scene.board.buttons.some((press) => press.activation === task.activation) &&
  fulfilledBy(scene, task).some(({ when }) => when.includes("contact.attempted"));

/**
 * Finds a subject's button that does what the task asks. Ticking the task instead would leave the work undone.
 * @param {Scene} scene @param {Api.BoardTask} task
 */
function subjectButton(scene, task) {
  if (task.owner !== "command") return null;
  /** @type {Record<string, TaskButtonFactory | undefined>} */
  const factories = Object.assign({}, ...scene.subjects.map((subject) => subject.taskButtons));
  return fulfilledBy(scene, task)
    .flatMap((trigger) => trigger.when.map((type) => factories[type]?.(scene, task, trigger.if ?? {})))
    .find(Boolean);
}

/** @param {Scene} scene @param {Api.BoardTask} task */
function openTaskSheet(scene, { number, owner, text }) {
  openSheet(
    `Task ${number}`,
    ({ declined, reason }) => scene.report(declined ? "task.declined" : "task.completed", { number, owner, reason }),
    h("p.large", text),
    h("div.row", textField("Reason, for the record", "reason")),
    group("It is", submitButton("Done"), submitButton("Declined", "", { name: "declined", value: "yes" })),
  );
}
