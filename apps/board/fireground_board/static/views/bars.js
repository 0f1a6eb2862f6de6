// The header and the footer.

import { isNight, switchLight } from "../device.js";
import { button, h } from "../dom.js";
import { waiting } from "../link/outbox.js";
import { amend, session, signOut } from "../link/session.js";
import { addressOf } from "../route.js";
import { checkIn } from "../sheets/crew.js";
import { orders } from "../sheets/orders.js";
import { choice, group, openSheet } from "../sheets/sheet.js";
import { canSound, hush, isSounding, wakeSound } from "../sound.js";
import { bare, counted, joined } from "../words.js";
import { clocks } from "./command.js";
import { saveAnalysis } from "./review.js";
import { takePar } from "./tasks.js";

const LINKS = { live: "● Live", connecting: "… Connecting", down: "✕ Not live" };

export function header({ view, incident, link, scene }) {
  const tab = (label, to, of) =>
    h("a.tab", { key: label, href: addressOf(to, of), "aria-current": view === to ? "page" : null }, label);
  const board = scene?.board;
  const title =
    incident &&
    h(
      "h1.words",
      h("span", board?.address ?? bare(incident)),
      h("small", joined(board?.address && bare(incident), board?.channel)),
    );
  return h(
    "div.bar",
    h(
      "nav",
      incident
        ? [tab("Command", "command", incident), tab("Review", "review", incident)]
        : [tab("Incidents", "incidents"), tab("Dispatch", "dispatch")],
    ),
    title || h("span.words"),
    view === "command" && scene && clocks(scene, link.state === "live" && !board.stalled.length),
    h("span.link", { is: { [link.state]: true } }, LINKS[link.state]),
    button("☰", () => menu(incident, scene), "", { key: "menu", "aria-label": "Menu" }),
  );
}

export function footer({ view, incident, scene }) {
  const commands = view === "command" && scene?.commands;
  return [
    commands && [
      button("Check in", () => checkIn(scene), "", { key: "check in" }),
      button("PAR", () => takePar(scene), "", { key: "par" }),
      button("Orders", () => orders(scene), "", { key: "orders" }),
    ],
    view === "review" &&
      ["pdf", "html"].map((format) =>
        button(`Analysis ${format.toUpperCase()}`, () => saveAnalysis(incident, format), "", { key: format }),
      ),
    !canSound() && button("Turn on sound", wakeSound, ".warning", { key: "sound" }),
    canSound() && isSounding() && button("Hush", hush, ".warning", { key: "hush" }),
  ];
}

function menu(incident, scene) {
  const { name, roles, agencies, chosen } = session();
  const go = (label, view, of) => choice(label, () => location.assign(addressOf(view, of)));
  const actFor = (label, agency) =>
    choice(
      label,
      () => {
        amend({ chosen: agency });
        location.assign(addressOf("incidents"));
      },
      agency === chosen ? ".main" : "",
    );
  const conditions = scene?.profile?.conditions ?? [];
  openSheet(
    "Menu",
    () => {},
    group(
      "Go to",
      go("Incidents", "incidents"),
      go("Dispatch", "dispatch"),
      incident && [go("Command", "command", incident), go("Review", "review", incident)],
    ),
    agencies.length > 1 &&
      group(
        "Act for",
        actFor("All agencies", null),
        agencies.map((one) => actFor(one.name, one.agency)),
      ),
    group(
      `Key ${name}: ${roles.join(", ")}`,
      choice(isNight() ? "Day colours" : "Night colours", switchLight),
      choice("Sign out", signOut),
    ),
    waiting().length > 0 &&
      h("p.unsent", `${counted(waiting().length, "report")} not sent. Signing out keeps them for the next key.`),
    conditions.length > 0 &&
      group(
        "Call a mayday when",
        h(
          "ul.prompts",
          conditions.map((one) => h("li", one.text)),
        ),
      ),
  );
}
