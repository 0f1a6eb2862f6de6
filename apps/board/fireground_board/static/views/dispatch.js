// Dispatch's desk: every open incident, maydays first.

import { h } from "../dom.js";
import { addressOf } from "../route.js";
import { Scene } from "../scene.js";
import { bare, counted, joined, spoken } from "../words.js";
import { alerts } from "./alerts.js";
import { missing } from "./crews.js";
import { buttons, fromDispatch } from "./desk.js";
import { byUrgency, marks } from "./incidents.js";
import { maydayCard } from "./mayday.js";
import { checklist } from "./tasks.js";

const RECENT = 10 * 60_000;

export function dispatch(picture) {
  const boards = new Map(picture.boards.map((board) => [board.incident, board]));
  const desks = byUrgency(picture.open).map((listed) => desk(listed, boards.get(listed.incident), picture));
  return desks.length ? desks : h("p.quiet", "No incident is open.");
}

function desk(listed, board, picture) {
  const { incident, address, type, alarm, personnel } = listed;
  const about = joined(
    address && bare(incident),
    listed.agency,
    spoken(type),
    `alarm ${alarm}`,
    `${personnel} on scene`,
    counted(listed.units.length, "unit"),
    board?.channel,
  );
  return h(
    "section.desk",
    { key: incident, "aria-label": bare(incident), is: { practice: listed.mode === "drill" } },
    listed.mode === "drill" && h("div.strip.drill", "DRILL · not a real incident · DRILL"),
    h(
      "a.listed",
      { href: addressOf("command", incident) },
      h("div.words", h("strong", address ?? bare(incident)), h("small", about)),
      marks(listed),
    ),
    board && work(new Scene(board, picture)),
  );
}

function work(scene) {
  // Command's buttons stay on command's board, whatever the key may do.
  scene.commands = false;
  const isUrgent = scene.maydays.length > 0 || scene.board.buttons.length > 0;
  const isCurrent = (one) => isUrgent || scene.now - new Date(one.occurred_at) < RECENT;
  const isBroadcast = (one) => one.type === "broadcast.requested";
  const columns = [
    [
      scene.maydays.map((mayday) => maydayCard(scene, mayday)),
      buttons(scene),
      missing(scene),
      isUrgent && alerts(scene),
    ],
    [
      fromDispatch(
        scene,
        4,
        scene.isDrill ? "DRILL broadcast" : "Broadcast",
        (one) => isCurrent(one) && isBroadcast(one),
      ),
      checklist(scene, "dispatch", "Tasks"),
      fromDispatch(
        scene,
        8,
        scene.isDrill ? "DRILL: send nobody" : "Channels and resources",
        (one) => isCurrent(one) && !isBroadcast(one),
      ),
      !isUrgent && scene.board.alerts.some((alert) => alert.owner === "dispatch") && alerts(scene),
    ],
  ];
  const filled = columns.map((column) => column.flat().filter(Boolean)).filter((column) => column.length);
  return (
    filled.length > 0 &&
    h(
      "div.columns",
      filled.map((column) => h("div.stack", column)),
    )
  );
}
