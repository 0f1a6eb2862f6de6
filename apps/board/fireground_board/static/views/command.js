// Command's board. An open mayday takes the top of it; the crews stay below, since the fire goes on.

import { h, panel, reveal } from "../dom.js";
import { coaching } from "../drill.js";
import { joined, since, span, spoken, timeOfDay, who } from "../words.js";
import { alerts, countAlerts } from "./alerts.js";
import { crews, missing } from "./crews.js";
import { buttons, fromDispatch } from "./desk.js";
import { maydayCard, prompts } from "./mayday.js";
import { rollCall } from "./par.js";
import { checklist, procedure } from "./tasks.js";

const CROWD = 12;

export function command(scene) {
  const { maydays } = scene;
  const advice = scene.commands && coaching(scene.board);
  const tasks = checklist(scene, "command", "Checklist");
  const warnings = [buttons(scene), missing(scene), alerts(scene)];
  const cards = maydays.map((mayday) => maydayCard(scene, mayday));
  const aside = [!maydays.length && [warnings, tasks], ended(scene), fromDispatch(scene, 3)]
    .flat(Infinity)
    .filter(Boolean);
  return [
    advice && h("p.coaching", advice),
    maydays.length > 0 &&
      h(
        "div.takeover",
        { is: { several: maydays.length > 1 } },
        h("div.maydays", cards),
        h("div.stack.work", tasks || procedure(scene)),
        h("div.stack.prompting", maydays[0].acknowledged_at ? [warnings, prompts(scene)] : [prompts(scene), warnings]),
      ),
    rollCall(scene),
    h(
      "div.split",
      { is: { crowded: scene.crews.length > CROWD } },
      crews(scene),
      aside.length > 0 && h("div.stack", aside),
    ),
  ];
}

/** Unless `isSure`, there may be alerts that the board has not heard of. */
export function clocks({ board, now }, isSure = true) {
  const inside = board.units.filter((crew) => crew.hazard_zone);
  const total = (sum, crews) => `${sum}${crews.some((crew) => !crew.count) ? "+" : ""}`;
  const left = board.next_par_at && new Date(board.next_par_at) - now;
  const isDue = board.alerts.some((alert) => alert.kind === "par_due") || (board.next_par_at && left <= 0);
  const par = board.par
    ? ["PAR open", since(board.par.started_at, now)]
    : isDue
      ? ["PAR", "DUE"]
      : ["PAR in", left ? span(left) : "–"];
  const raised = countAlerts(board);
  const figure = (label, value, isLoud) => h("div", { is: { loud: Boolean(isLoud) } }, h("dt", label), h("dd", value));
  return h(
    "dl.clocks",
    figure(
      "Incident",
      board.opened_at ? since(board.opened_at, board.closed_at ? new Date(board.closed_at) : now) : "–",
    ),
    figure(...par, isDue && !board.par),
    figure(
      "Inside",
      total(
        inside.reduce((sum, crew) => sum + crew.count, 0),
        inside,
      ),
    ),
    figure("On scene", total(board.personnel, board.units)),
    figure("Alarm", board.alarm),
    h(
      "div",
      { key: "alerts", is: { loud: raised > 0 }, onclick: () => reveal(".panel:has(.alerts)") },
      h("dt", "Alerts"),
      h("dd", raised ? `⚠${raised}` : isSure ? "0" : "?"),
    ),
  );
}

function ended(scene) {
  const row = (mayday) =>
    h(
      "li",
      joined(
        `${mayday.mayday}: ${who(mayday, scene.incident)}`,
        spoken(mayday.outcome ?? "the drill ended"),
        mayday.injury !== "none" && mayday.injury,
        timeOfDay(mayday.ended_at),
      ),
    );
  const over = scene.board.maydays.filter((mayday) => mayday.ended_at);
  return over.length > 0 && panel("Ended maydays", h("ul", over.map(row)));
}
