// LUNAR: the location, unit, name, air and resources of a mayday, entered after the mayday has been recorded.

import { h } from "../../shared/dom.js";
import { chips, group, numberField, submitButton, textField } from "../../shared/forms.js";
import { describePerson } from "../../shared/wording.js";
import { reportOnMayday } from "../api/local-maydays.js";
import { memberOptions } from "../parts/crew-choices.js";
import { openSheet } from "../sheet.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Mayday, Scene } from "../types.js" */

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

/** Returns the agency's own name for these details. @param {Scene | null} scene */
export const lunarName = (scene) => scene?.profile?.mnemonic.name ?? "LUNAR";

/** @param {Scene | null} scene Null for a mayday with no incident yet. @param {Mayday} mayday @param {string} title */
export function openLunarSheet(scene, mayday, title) {
  openSheet(
    `${title}: ${lunarName(scene)}`,
    (values) => reportChanges(mayday, values),
    h("div.row", prefilled(mayday, "Location", "location")),
    mayday.isIdentified
      ? h("p.large", `${describePerson(mayday, mayday.incident)}. Anyone else needs a mayday of their own.`)
      : unitAndNameFields(scene, mayday),
    h(
      "div.row",
      prefilled(mayday, "Assignment", "assignment"),
      numberField("Air, psi", "air_psi", { value: mayday.air_psi }),
      prefilled(mayday, "Resources needed", "needs"),
    ),
    group("What is wrong", chips("cause", Object.entries(CAUSES), mayday.cause)),
    h("div.row", prefilled(mayday, "Heard on channel", "channel", { maxlength: 64 })),
    h("div.row.stuck", submitButton("Save")),
  );
}

/** @param {Mayday} mayday @param {string} label @param {keyof Mayday & keyof Api.UpdateMayday} name */
const prefilled = (mayday, label, name, attributes = {}) =>
  textField(label, name, { value: mayday[name], ...attributes });

/** Choosing a unit lists its members. @param {Scene | null} scene @param {Mayday} mayday */
function unitAndNameFields(scene, mayday) {
  const memberChips = h("div.row");
  /** @param {Mayday["unit"]} unit */
  const showMembers = (unit) => {
    const members = scene?.crew(unit)?.members ?? [];
    const options = members.length ? [["", "Not known"], ...memberOptions(members)] : [];
    memberChips.replaceChildren(...chips("member", options, mayday.member ?? ""));
  };
  showMembers(mayday.unit);
  const units = scene?.crews.map(({ unit }) => [unit, scene.shortName(unit)]) ?? [];
  return [
    group(
      "Unit",
      chips("unit", units, mayday.unit, { onchange: (event) => showMembers(event.target.value) }),
      textField(units.length ? "Another unit" : "Unit", "typedUnit", { maxlength: 64 }),
    ),
    group("Who", memberChips, prefilled(mayday, "Name", "name")),
  ];
}

/** Reports only the fields that differ from what is already known. @param {Mayday} mayday @param {FormValues} values */
function reportChanges(mayday, { typedUnit, ...values }) {
  /** @type {Api.UpdateMayday} */
  const details = { ...values, air_psi: values.air_psi ? Number(values.air_psi) : undefined };
  if (typedUnit) Object.assign(details, { unit: typedUnit, member: undefined });
  const changes = Object.entries(details).filter(
    ([name, value]) => value !== undefined && value !== Reflect.get(mayday, name),
  );
  if (changes.length) reportOnMayday(mayday, "mayday.updated", Object.fromEntries(changes));
}
