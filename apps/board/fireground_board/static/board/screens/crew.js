// A crew officer's view, for a phone or a tablet: answer the PAR, report air and progress, and call for help.

import { button, h, panel } from "../../shared/dom.js";
import { submitButton, textField } from "../../shared/forms.js";
import { currentAgency } from "../../shared/session.js";
import { agencyOf } from "../../shared/wording.js";
import { flaggedAlerts } from "../parts/alerts.js";
import { memberList } from "../parts/members.js";
import { chooseOwnUnit } from "../route.js";
import { openSheet } from "../sheet.js";
import { openAirSheet } from "../subjects/air.js";
import { unitId } from "../subjects/check-ins.js";
import { crewCard } from "../subjects/crews.js";
import { maydayCard } from "../subjects/maydays.js";
import { openMissingSheet } from "../subjects/missing.js";
import { currentPar, openAnswerSheet } from "../subjects/par.js";
import { openPriorityTrafficSheet } from "../subjects/priority-traffic.js";
import { openProgressSheet } from "../subjects/rit.js";

/** @import { Child, Crew, Scene } from "../types.js" */

/** @param {Scene} scene @returns {Child} */
export function crewScreen(scene) {
  const unit = scene.ownUnit;
  if (!unit) return unitChoice(scene);
  const crew = scene.crew(unit);
  const name = scene.shortName(unit);
  const alerts = flaggedAlerts(scene.board)
    .filter((alert) => alert.unit === unit)
    .map((alert) => h("li", `⚠ ${alert.text}`));
  const isCalled = currentPar(scene)?.awaited.includes(unit);
  const status = isCalled ? "PAR: count your crew, and answer" : `You are ${name}`;
  return h(
    "div.officer",
    h(
      "div.stack",
      { key: "controls" },
      h("p.status", { role: "status", classes: { called: isCalled } }, status),
      crew
        ? crewControls(scene, crew)
        : h("p.unsent", `${name} is not checked in. Tell command. MAYDAY works all the same.`),
    ),
    h(
      "div.stack",
      { key: "state" },
      scene.maydays.map((mayday) => maydayCard(scene, mayday)),
      alerts.length > 0 && panel("Alerts", h("ul.alerts", alerts)),
      crew && crew.members.length > 0 && panel("Your crew", memberList(scene, crew)),
      button("Change unit", () => chooseOwnUnit(null), "", { key: "change" }),
    ),
  );
}

/** A button that does not apply is disabled, so that the others keep their places. @param {Scene} scene @param {Crew} crew */
function crewControls(scene, crew) {
  /** @param {string} label @param {() => void} onPress */
  const control = (label, onPress, applies = true) =>
    button(label, onPress, "", { key: label, disabled: !applies || scene.board.status === "closed" });
  return [
    crewCard(scene, crew),
    h(
      "div.controls",
      control("Give a count", () => openAnswerSheet(scene, crew)),
      control("Air", () => openAirSheet(scene, crew), crew.members.length > 0),
      control("Priority traffic", () => openPriorityTrafficSheet(scene, crew.unit)),
      control("Someone is missing", () => openMissingSheet(scene, crew)),
      control("RIT progress", () => openProgressSheet(scene, crew), Boolean(crew.rescuing)),
    ),
  ];
}

/** @param {Scene} scene */
function unitChoice(scene) {
  const buttons = [...scene.crews, ...scene.board.responding].map(({ unit }) =>
    button(scene.shortName(unit), () => chooseOwnUnit(unit), "", { key: unit }),
  );
  const typeUnit = () =>
    openSheet(
      "Your unit",
      ({ unit }) => unit && chooseOwnUnit(unitId(unit, currentAgency() ?? agencyOf(scene.incident))),
      h(
        "div.row",
        textField("Unit", "unit", { required: true, maxlength: 64, autofocus: true }),
        submitButton("Choose"),
      ),
    );
  return h(
    "div.officer",
    { key: "choice" },
    h("p.status", "Which unit are you?"),
    h("div.controls", buttons, button("Another…", typeUnit)),
  );
}
