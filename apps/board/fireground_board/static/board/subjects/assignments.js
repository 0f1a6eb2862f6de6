// Assignments: the sheet that opens when a crew is tapped. It also holds the other subjects' buttons for that crew.

import { h } from "../../shared/dom.js";
import { answerButtons, chips, group, submitButton, textField } from "../../shared/forms.js";
import { describePlace, joinParts, spoken } from "../../shared/wording.js";
import { chooseCrewFor, memberName } from "../parts/crew-choices.js";
import { openSheet, sheetButton } from "../sheet.js";
import { checkOut } from "./check-ins.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Crew, Scene, Subject } from "../types.js" */

const INSIDE_JOBS = ["fire_attack", "backup_line", "search", "ventilation", "overhaul"];
const OUTSIDE_JOBS = ["staging", "rit", "rehab", "command"];
const DIVISIONS = ["Basement", "1", "2", "3", "Roof", "A", "B", "C", "D"];

/** @param {Scene} scene @param {Crew} crew */
export function openCrewSheet(scene, crew) {
  const divisions = new Set([...DIVISIONS, ...scene.crews.flatMap((other) => other.division || [])]);
  const divisionOptions = [["", "None"], ...[...divisions].map((division) => [division, division])];
  const names = crew.members.map(memberName).join(", ");
  openSheet(
    scene.shortName(crew.unit),
    (values) => assign(scene, crew, values),
    h("p", joinParts(spoken(crew.assignment) || "No assignment", describePlace(crew), names)),
    group("Division", chips("division", divisionOptions, crew.division ?? "")),
    group("Inside, in the hazard zone", answerButtons("job", INSIDE_JOBS)),
    group("Outside", answerButtons("job", OUTSIDE_JOBS)),
    group(
      "Or in your own words",
      textField("Assignment", "typedJob", { maxlength: 100 }),
      textField("Division", "typedDivision"),
      textField("Location", "location"),
      h("label.chip", h("input", { type: "checkbox", name: "outside", value: "yes" }), "Not in the hazard zone"),
      submitButton("Assign"),
    ),
    group(
      "Other",
      scene.subjects.map((subject) => subject.crewButtons?.(scene, crew)),
      sheetButton("Check out", () => checkOut(scene, crew)),
    ),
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
  scene.report("unit.assigned", {
    unit: crew.unit,
    assignment,
    division: isSameDivision && comesOut ? null : division,
    location: values.location ?? (isSameDivision && !comesOut ? crew.location : null),
    hazard_zone: values.outside ? false : hazardZone,
  });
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
