// Check-ins: bring a crew onto the board, by typing its unit or from today's roster, and check it out again.

import { request } from "../../shared/api.js";
import { button, h, toNodes } from "../../shared/dom.js";
import { answerButtons, group, numberField, submitButton, textField } from "../../shared/forms.js";
import { currentAgency } from "../../shared/session.js";
import { load, save } from "../../shared/storage.js";
import { agencyOf, compareNames } from "../../shared/wording.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";

/** @import { Crew, Scene, Subject } from "../types.js" */

/** @param {Scene} scene */
function openCheckInSheet(scene) {
  const agency = currentAgency() ?? agencyOf(scene.incident);
  openSheet(
    "Check in",
    ({ unit, count, otherCount }) => {
      const people = count ?? otherCount;
      scene.report("unit.checked_in", { unit: unitId(unit, agency), count: people ? Number(people) : null });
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
      submitButton("Check in"),
    ),
    rosterButtons(scene, agency),
  );
}

/** Turns what was typed into the id that the server will store. @param {string} typed @param {string} agency */
function unitId(typed, agency) {
  const [first, ...rest] = typed.split(":").map((part) => part.trim().replace(/\s+/g, " "));
  return rest.length ? `${first.toLowerCase()}:${rest.join(":").toUpperCase()}` : `${agency}:${first.toUpperCase()}`;
}

/**
 * Offers the rostered crews that are not on scene. The stored roster shows at once, and works with no link. It is
 * replaced only if the server's differs.
 * @param {Scene} scene @param {string} agency
 */
function rosterButtons(scene, agency) {
  const key = `roster/${agency}`;
  const container = h("div");
  const show = () => {
    /** @type {[unit: string, count: number][]} */
    const roster = load(key) ?? [];
    const buttons = roster
      .filter(([unit]) => !scene.crew(unit))
      .sort(([a], [b]) => compareNames(a, b))
      .map(([unit, count]) =>
        sheetButton(`${scene.shortName(unit)} (${count})`, () => scene.report("unit.checked_in", { unit })),
      );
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

/** Checks a crew out, and asks first if the board has it inside. @param {Scene} scene @param {Crew} crew */
export function checkOut(scene, { unit, hazard_zone }) {
  const report = () => scene.report("unit.checked_out", { unit });
  if (!hazard_zone) return report();
  const title = `Check out ${scene.shortName(unit)}`;
  confirmFirst(title, "The board has this crew inside.", "They are out, and have left", report);
}

/** @type {Subject} */
export const checkIns = {
  footerButtons: (scene) => button("Check in", () => openCheckInSheet(scene), "", { key: "check in" }),
};
