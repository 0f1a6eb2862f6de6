// LUNAR: the location, unit, name, air and resources of a mayday, entered after the mayday has been recorded.
// Each has buttons, so that a gloved hand need not type.

import { button, h } from "../../shared/dom.js";
import { chips, group, numberField, submitButton, textField } from "../../shared/forms.js";
import {
  capitalize,
  describeDivision,
  describePerson,
  joinParts,
  spoken,
  toMilliseconds,
} from "../../shared/wording.js";
import { maydayOfEntry, reportOnMayday } from "../api/local-maydays.js";
import { hasDraft } from "../drafts.js";
import { DIVISIONS, memberName, memberOptions } from "../parts/crew-choices.js";
import { keepSheetOpen, openSheet, sheetButton } from "../sheet.js";
import { PSI_STEPS } from "./air.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Crew, Mayday, Scene } from "../types.js" */

/** @type {Record<NonNullable<Api.UpdateMayday["cause"]>, string>} */
const CAUSES = {
  lost: "Lost",
  trapped: "Trapped",
  fall: "Fall",
  collapse: "Collapse",
  flashover: "Flashover",
  low_air: "Low air",
  injured: "Injured",
  medical: "Medical",
  missing: "Missing",
  other: "Other",
};
const NEEDS = ["air", "a hose line", "a ladder", "extrication", "a way out", "a medic"];
const SIDES = ["A", "B", "C", "D"];

/** Returns the agency's own name for these details. @param {Scene | null} scene */
export const lunarName = (scene) => scene?.profile?.mnemonic.name ?? "LUNAR";

/** Names the draft by the time of the call and the number, or by the time alone for a mayday that had no number yet. @param {Mayday} mayday */
export function lunarDraft({ declared_at, mayday, entry }) {
  const byTime = `lunar ${toMilliseconds(declared_at)}`;
  return entry || hasDraft(byTime) ? byTime : `${byTime} ${mayday}`;
}

/** Builds a button for each member of a crew. One tap records the mayday, and then asks for the rest. @param {Scene} scene @param {Crew} crew */
export function crewMaydayButtons(scene, { unit, members, count, assignment }) {
  /** @param {string} label @param {Api.BoardMember} [member] */
  const declareButton = (label, member) => {
    const declare = () => {
      const call = { unit, member: member?.id, name: member?.name, assignment: spoken(assignment) };
      openLunarSheet(scene, { ...maydayOfEntry(scene.report("mayday.declared", call)), isIdentified: Boolean(member) });
    };
    return sheetButton(label, declare, ".danger.tall");
  };
  // This opens one mayday for each person, so there is no single LUNAR to ask for.
  const declareForAll = () => {
    const ids = members.flatMap(({ id }) => id ?? []);
    scene.report("mayday.declared", { unit, count, members: ids.length ? ids : null, assignment: spoken(assignment) });
  };
  return [
    members.map((member) => declareButton(memberName(member), member)),
    declareButton(`Someone of ${scene.shortName(unit)}`),
    count > 1 && sheetButton(`The whole crew of ${count}`, declareForAll, ".danger.tall"),
  ];
}

/** @param {Scene | null} scene Null for a mayday with no incident yet. @param {Mayday} mayday */
export function openLunarSheet(scene, mayday) {
  const floors = DIVISIONS.filter((division) => !SIDES.includes(division));
  const floorOptions = floors.map((floor) => [describeDivision(floor), floor]);
  const sideOptions = SIDES.map((side) => [`side ${side}`, `Side ${side}`]);
  const needOptions = NEEDS.map((need) => [need, capitalize(need.replace(/^a /, ""))]);
  const who = unitAndNameFields(scene, mayday);
  const title = joinParts(
    `${lunarName(scene)}${mayday.mayday ? ` of mayday ${mayday.mayday}` : ""}`,
    describePerson(mayday, mayday.incident),
  );
  openSheet(
    { title, draft: lunarDraft(mayday) },
    (values) => reportChanges(scene, mayday, values),
    h(
      "div.lunar",
      !mayday.isIdentified && who,
      group("Where", chips("floor", floorOptions), chips("side", sideOptions)),
      group("Air, psi", chips("psi", PSI_STEPS)),
      group("Needs", chips("needs[]", needOptions)),
      group("What is wrong", chips("cause", Object.entries(CAUSES), mayday.cause)),
      group(
        "In words",
        prefilled(mayday, "Location", "location"),
        prefilled(mayday, "Resources needed", "needs"),
        prefilled(mayday, "Assignment", "assignment"),
      ),
      group(
        "More",
        !mayday.isIdentified && [
          prefilled(mayday, "Name", "name"),
          textField("Another unit", "typedUnit", { maxlength: 64 }),
        ],
        numberField("Exact air", "air_psi", { value: mayday.air_psi }),
        prefilled(mayday, "Heard on channel", "channel", { maxlength: 64 }),
      ),
      mayday.isIdentified &&
        h("details", h("summary", "Wrong person? Correct it here. Anyone else needs a mayday of their own."), who),
    ),
    h("div.row.stuck", scene?.canCommand && !mayday.acknowledged_at && acknowledgeButton(mayday), submitButton("Save")),
  );
  keepSheetOpen();
}

/** Acknowledges without closing the sheet. @param {Mayday} mayday */
function acknowledgeButton(mayday) {
  const element = button("Acknowledge", () => {
    reportOnMayday(mayday, "mayday.acknowledged", {});
    element.toggleAttribute("disabled");
  });
  return element;
}

/** @param {Mayday} mayday @param {string} label @param {keyof Mayday & keyof Api.UpdateMayday} name */
const prefilled = (mayday, label, name, attributes = {}) =>
  textField(label, name, { value: mayday[name], ...attributes });

/**
 * Choosing a unit lists its members. Once the server knows the member, only another member can take their place.
 * @param {Scene | null} scene @param {Mayday} mayday
 */
function unitAndNameFields(scene, mayday) {
  const memberChips = h("div.row");
  /** @param {Mayday["unit"]} unit */
  const showMembers = (unit) => {
    const members = memberOptions(scene?.crew(unit)?.members ?? []);
    const options = mayday.isIdentified ? members : [["", "Not known"], ...members];
    const required = mayday.isIdentified && unit !== mayday.unit;
    memberChips.replaceChildren(...chips("member", options, mayday.member ?? "", { required }));
  };
  showMembers(mayday.unit);
  const crews = scene?.crews.filter((crew) => !mayday.isIdentified || crew.members.length) ?? [];
  const units = crews.map(({ unit }) => [unit, scene?.shortName(unit) ?? unit]);
  return (
    units.length > 0 && [
      group("Unit", chips("unit", units, mayday.unit, { onchange: (event) => showMembers(event.target.value) })),
      group("Who", memberChips),
    ]
  );
}

/** Reports only the fields that differ from what is already known. @param {Scene | null} scene @param {Mayday} mayday @param {FormValues} values */
function reportChanges(scene, mayday, values) {
  const { typedUnit, floor, side, psi, "needs[]": needs = [], ...fields } = values;
  const air = psi ?? fields.air_psi;
  // A tapped place replaces the location that was known, and goes in front of one that was typed just now.
  const typedLocation = fields.location !== mayday.location && fields.location;
  const newNeeds = needs.filter((need) => !fields.needs?.split(", ").includes(need));
  /** @type {Api.UpdateMayday} */
  const details = {
    ...fields,
    location: [floor, side, typedLocation].filter(Boolean).join(", ") || undefined,
    needs: [fields.needs, ...newNeeds].filter(Boolean).join(", ") || undefined,
    air_psi: air ? Number(air) : undefined,
    ...(typedUnit && { unit: typedUnit, member: undefined }),
  };
  const changes = Object.fromEntries(
    Object.entries(details).filter(([name, value]) => value !== undefined && value !== Reflect.get(mayday, name)),
  );
  const member = scene?.crew(fields.unit)?.members.find(({ id }) => id === changes.member);
  if (member) Object.assign(changes, { unit: fields.unit, name: member.name });
  if (Object.keys(changes).length) reportOnMayday(mayday, "mayday.updated", changes);
}
