// Lists crews and members as the options of a sheet.

import { h } from "../../shared/dom.js";
import { answerButtons, group } from "../../shared/forms.js";
import { joinParts, spoken, withoutAgency } from "../../shared/wording.js";
import { openSheet } from "../sheet.js";

/** @import { Crew, Scene } from "../types.js" */

export const DIVISIONS = ["Basement", "1", "2", "3", "Roof", "A", "B", "C", "D"];

/** @param {Api.BoardMember} member */
export const memberName = (member) => member.name ?? withoutAgency(member.id ?? "");

/** @param {Api.BoardMember[]} members */
export const memberOptions = (members) => members.map((member) => [member.id ?? "", memberName(member)]);

/** Labels each crew with what it is doing. @param {Scene} scene @param {Crew[]} crews */
export const crewOptions = (scene, crews) =>
  crews.map(({ unit, hazard_zone, assignment }) => [
    unit,
    joinParts(scene.shortName(unit), hazard_zone && "inside", spoken(assignment)),
  ]);

/**
 * Asks which crew takes on a job. Crews outside come first, and those with a mayday or on a rescue are not offered.
 * @param {Scene} scene @param {string} job @param {(unit: string) => void} onChoose
 */
export function chooseCrewFor(scene, job, onChoose) {
  const free = scene.crews.filter((crew) => !scene.maydaysOf(crew.unit).length && !crew.rescuing);
  const crews = [...free.filter((crew) => !crew.hazard_zone), ...free.filter((crew) => crew.hazard_zone)];
  openSheet(
    `Assign: ${spoken(job)}`,
    ({ unit }) => onChoose(unit),
    group("Unit", crews.length ? answerButtons("unit", crewOptions(scene, crews)) : h("p", "Check one in first.")),
  );
}
