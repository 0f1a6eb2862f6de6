// Check-ins: send a crew or bring it onto the board, correct its head count, and check it out again.

import { request } from "../../shared/api.js";
import { button, h, toNodes } from "../../shared/dom.js";
import { answerButtons, group, numberField, submitButton, textField } from "../../shared/forms.js";
import { currentAgency } from "../../shared/session.js";
import { load, save } from "../../shared/storage.js";
import { agencyOf, compareNames, withoutAgency } from "../../shared/wording.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

/** @typedef {"unit.checked_in" | "unit.dispatched"} Arrival */

/** @param {Scene} scene @param {Arrival} type */
function openUnitSheet(scene, type) {
  const agency = currentAgency() ?? agencyOf(scene.incident);
  const action = type === "unit.checked_in" ? "Check in" : "Send";
  openSheet(
    `${action}: ${scene.board.address ?? withoutAgency(scene.incident)}`,
    ({ unit, count, otherCount }) => {
      const people = count ?? otherCount;
      scene.report(type, { unit: unitId(unit, agency), count: people ? Number(people) : null });
    },
    textField("Unit (for mutual aid, agency:unit)", "unit", {
      required: true,
      pattern: ".*\\S.*",
      maxlength: 64,
      autofocus: true,
      autocapitalize: "characters",
    }),
    group(
      "How many people?",
      answerButtons("count", [1, 2, 3, 4, 5, 6]),
      numberField("Another number", "otherCount"),
      submitButton(action),
    ),
    rosterButtons(scene, agency, type),
  );
}

/** Turns what was typed into the id that the server will store. @param {string} typed @param {string} agency */
export function unitId(typed, agency) {
  const [first, ...rest] = typed.split(":").map((part) => part.trim().replace(/\s+/g, " "));
  return rest.length ? `${first.toLowerCase()}:${rest.join(":").toUpperCase()}` : `${agency}:${first.toUpperCase()}`;
}

/**
 * Offers the rostered crews that are not on scene. The stored roster shows at once, and works with no link. It is
 * replaced only if the server's differs.
 * @param {Scene} scene @param {string} agency @param {Arrival} type
 */
function rosterButtons(scene, agency, type) {
  const key = `roster/${agency}`;
  const container = h("div");
  const show = () => {
    /** @type {[unit: string, count: number][]} */
    const roster = load(key) ?? [];
    const buttons = roster
      .filter(([unit]) => !scene.crew(unit))
      .sort(([a], [b]) => compareNames(a, b))
      .map(([unit, count]) => sheetButton(`${scene.shortName(unit)} (${count})`, () => scene.report(type, { unit })));
    container.replaceChildren(...toNodes(buttons.length > 0 && group("Or from today's roster", buttons)));
  };
  /** @param {Api.Roster} roster */
  const update = ({ crews }) => {
    const latest = crews.map((crew) => [crew.unit, crew.members.length]);
    if (JSON.stringify(latest) === JSON.stringify(load(key))) return;
    save(key, latest);
    show();
  };
  show();
  request(`/v1/agencies/${agency}/roster`).then(update, () => {});
  return container;
}

/** Checks a crew out, and asks first if anyone of it is inside or unaccounted for. @param {Scene} scene @param {Crew} crew */
export function checkOut(scene, { unit, hazard_zone }) {
  const report = () => scene.report("unit.checked_out", { unit });
  const title = `Check out ${scene.shortName(unit)}`;
  if (scene.isAnyoneUnaccounted(unit))
    confirmFirst(
      title,
      "Someone of this crew is not accounted for, and stays on the board.",
      "The others have left",
      report,
    );
  else if (hazard_zone) confirmFirst(title, "The board has this crew inside.", "They are out, and have left", report);
  else report();
}

/** @param {Scene} scene @param {Crew} crew */
function openHeadCountSheet(scene, { unit, count }) {
  openSheet(
    `Head count of ${scene.shortName(unit)}`,
    (values) => scene.report("unit.checked_in", { unit, count: Number(values.count) }),
    h(
      "p",
      `The board has ${count || "no count"}. Correct a wrong entry here. If someone is not with the crew, give a PAR answer.`,
    ),
    group("The crew came with", answerButtons("count", [1, 2, 3, 4, 5, 6, 7, 8])),
  );
}

/** @type {Subject} */
export const checkIns = {
  footerButtons: (scene) => button("Check in", () => openUnitSheet(scene, "unit.checked_in"), "", { key: "check in" }),
  crewButtons: (scene, crew) => sheetButton("Head count", () => openHeadCountSheet(scene, crew)),
  dispatchButtons: (scene) => [
    button("Send a unit", () => openUnitSheet(scene, "unit.dispatched")),
    button("Check in", () => openUnitSheet(scene, "unit.checked_in")),
  ],
  alertButtons: {
    not_checked_in: (scene, { unit }) =>
      unit && sheetButton("Check in", () => scene.report("unit.checked_in", { unit })),
    on_two_crews: (scene, { member, unit }) =>
      member && unit && sheetButton("Settle…", () => openTwoCrewsSheet(scene, member, unit)),
  },
};

/** @param {Scene} scene @param {string} member @param {string} unit The crew that the board has the member with. */
function openTwoCrewsSheet(scene, member, unit) {
  const others = scene.crews.map((crew) => crew.unit).filter((other) => other !== unit);
  const options = [unit, ...others].map((id) => [id, scene.shortName(id)]);
  openSheet(
    `Member ${scene.shortName(member)}`,
    (values) => scene.report("member.checked_in", { member, unit: values.unit }),
    group("Is with", answerButtons("unit", options)),
  );
}
