// Assignments: the sheet that opens when a crew is tapped. It also holds the other subjects' buttons for that crew.

import { h } from "../../shared/dom.js";
import { answerButtons, chips, group, submitButton, textField } from "../../shared/forms.js";
import { describePlace, joinParts, spoken } from "../../shared/wording.js";
import { isOutsideJob, OUTSIDE_JOBS } from "../api/unsent-board.js";
import { chooseCrewFor, DIVISIONS } from "../parts/crew-choices.js";
import { memberList } from "../parts/members.js";
import { confirmFirst, openSheet, sheetButton } from "../sheet.js";
import { checkOut } from "./check-ins.js";
import { crewMaydayButtons } from "./lunar.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Crew, Scene, Subject } from "../types.js" */

const INSIDE_JOBS = ["fire_attack", "backup_line", "search", "ventilation", "overhaul"];

/** @param {Scene} scene @param {Crew} crew */
export function openCrewSheet(scene, crew) {
  const divisions = new Set([...DIVISIONS, ...scene.crews.flatMap((other) => other.division || [])]);
  const divisionOptions = [["", "None"], ...[...divisions].map((division) => [division, division])];
  const name = scene.shortName(crew.unit);
  const title = joinParts(name, spoken(crew.assignment), describePlace(crew), crew.channel);
  openSheet(
    { title, draft: `${scene.incident} crew ${crew.unit}` },
    (values) => assign(scene, crew, values),
    group("Mayday for", crewMaydayButtons(scene, crew)),
    group("Division", chips("division", divisionOptions, crew.division ?? "")),
    group("Inside", answerButtons("job", INSIDE_JOBS)),
    group("Outside", answerButtons("job", OUTSIDE_JOBS)),
    group(
      "Other",
      scene.subjects.map((subject) => subject.crewButtons?.(scene, crew)),
      sheetButton("Check out", () => checkOut(scene, crew)),
    ),
    group(
      "In your own words",
      textField("Assignment", "typedJob", { maxlength: 100 }),
      textField("Division", "typedDivision"),
      textField("Location", "location"),
      h("label.chip", h("input", { type: "checkbox", name: "outside", value: "yes" }), "Outside"),
      submitButton("Assign"),
    ),
    memberList(scene, crew),
  );
}

/** @param {Scene} scene @param {Crew} crew @param {FormValues} values */
function assign(scene, crew, values) {
  const newJob = values.job ?? values.typedJob;
  const assignment = newJob ?? crew.assignment;
  if (!assignment) return openCrewSheet(scene, crew);
  const division = values.typedDivision ?? values.division ?? null;
  const isSameDivision = division === (crew.division ?? null);
  const comesOut = OUTSIDE_JOBS.includes(values.job) && crew.hazard_zone;
  // For a new job, the server decides whether it is in the hazard zone. A new place alone never brings a crew out.
  const hazardZone = newJob ? null : crew.hazard_zone;
  const { unit } = crew;
  const report = {
    unit,
    assignment,
    division: isSameDivision && comesOut ? null : division,
    location: values.location ?? (isSameDivision && !comesOut ? crew.location : null),
    hazard_zone: values.outside ? false : hazardZone,
  };
  const send = () => {
    scene.report("unit.assigned", report);
    if (values.job === "command" && scene.board.roles.command !== unit)
      scene.report("role.assigned", { unit, role: "command" });
  };
  const goesInside = report.hazard_zone ?? !isOutsideJob(assignment, scene.profile);
  const objection = objectionTo(scene.board, report.division, goesInside);
  if (!objection) return send();
  confirmFirst(`Assign ${scene.shortName(unit)}: ${spoken(assignment)}`, objection, "Assign it all the same", send);
}

/** Says which order an assignment goes against. @param {Api.Board} board @param {string | null} division @param {boolean} goesInside */
function objectionTo({ evacuation_at, defensive_at, closed_zones }, division, goesInside) {
  if (goesInside && evacuation_at) return "Everyone has been ordered out.";
  if (goesInside && defensive_at) return "The fire is defensive.";
  const closed = closed_zones.find((zone) => zone.division.toLowerCase() === division?.toLowerCase());
  return closed && `Zone ${closed.division} is closed.`;
}

/** @type {Subject} */
export const assignments = {
  taskButtons: {
    "unit.assigned": (scene, _task, { assignment }) => {
      if (typeof assignment !== "string") return null;
      const onPress = () =>
        chooseCrewFor(scene, assignment, (unit) => scene.report("unit.assigned", { unit, assignment }));
      return { label: "Assign", onPress };
    },
  },
};
