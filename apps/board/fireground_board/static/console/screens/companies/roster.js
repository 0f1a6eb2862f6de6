// Today's roster: its crews, changing one of them, and loading a file.

import { request } from "../../../shared/api.js";
import { button, h } from "../../../shared/dom.js";
import { textField } from "../../../shared/forms.js";
import { hasRole } from "../../../shared/session.js";
import { capitalize, withoutAgency } from "../../../shared/wording.js";
import { agencyPath } from "../../agency.js";
import { openForm } from "../../parts/dialog.js";
import { heading, rowButton, section } from "../../parts/page.js";
import { crewsTable, describeSize } from "./crews-table.js";
import { openRosterFileForm } from "./roster-file.js";

const MEMBER_FIELDS = /** @type {const} */ (["id", "name", "role", "radio"]);

/** @type {import("../../types.js").Screen} */
export const rosterScreen = {
  path: "roster",
  title: "Roster",
  roles: ["officer", "dispatcher", "command", "admin"],
  async build() {
    /** @type {Api.Roster} */
    const { crews } = await request(agencyPath("roster"));
    return [
      heading(
        "Roster",
        "It names whoever presses a radio's emergency button. Incidents keep their crews as they were.",
        hasRole("dispatcher", "admin") && button("Load a file", () => openRosterFileForm(crews), ".main"),
        button("Add a crew", () => openCrewForm(crews)),
      ),
      section(
        describeSize(crews),
        null,
        crewsTable(crews, (crew) => rowButton("Edit", withoutAgency(crew.unit), () => openCrewForm(crews, crew))),
      ),
    ];
  },
};

/** @param {Api.RosteredCrew[]} crews @param {Api.RosteredCrew} [saved] */
function openCrewForm(crews, saved) {
  const rows = h("div.stack");
  /** @param {Partial<Api.RosteredCrew["members"][number]>} member */
  const addRow = (member = {}) => {
    const number = rows.children.length + 1;
    const values = { ...member, id: member.id && withoutAgency(member.id) };
    rows.append(
      h(
        "div.row",
        MEMBER_FIELDS.map((name) =>
          textField(`${capitalize(name)} ${number}`, `${name}${number}`, { value: values[name] }),
        ),
      ),
    );
  };
  for (const member of [...(saved?.members ?? []), {}]) addRow(member);
  openForm(
    saved ? `Edit ${withoutAgency(saved.unit)}` : "Add a crew",
    "Save",
    async (values) => {
      const unit = saved?.unit ?? values.unit;
      if (!saved && crews.some((crew) => withoutAgency(crew.unit) === unit.toUpperCase()))
        throw new Error(`${unit} is on the roster already. Edit it there.`);
      const members = [...rows.children]
        .map((_, index) => Object.fromEntries(MEMBER_FIELDS.map((name) => [name, values[`${name}${index + 1}`]])))
        .filter((member) => Object.values(member).some(Boolean));
      const nameless = members.find(({ id }) => !id);
      if (nameless)
        throw new Error(`${nameless.name ?? "Each member"} needs an id. To remove someone, empty their whole row.`);
      await request(agencyPath("roster"), { method: "PATCH", body: { crews: [{ unit, kind: values.kind, members }] } });
      return `Saved ${withoutAgency(unit)}.`;
    },
    h(
      "div.row",
      !saved && textField("Unit", "unit", { required: true }),
      textField("Kind", "kind", { value: saved?.kind, placeholder: "engine" }),
    ),
    rows,
    h(
      "div.row",
      button("Another member", () => addRow()),
    ),
    h("p.quiet", "Someone who is listed here leaves any other crew."),
  );
}
