// Readiness: each company's check of SCBA and radios today, who is floating, and its last mayday drill.

import { request } from "../../../shared/api.js";
import { now } from "../../../shared/clock.js";
import { h } from "../../../shared/dom.js";
import { chips, textField } from "../../../shared/forms.js";
import { hasRole } from "../../../shared/session.js";
import { compareNames, joinParts, plural, withoutAgency } from "../../../shared/wording.js";
import { agencyPath } from "../../agency.js";
import { openForm } from "../../parts/dialog.js";
import { checkboxes } from "../../parts/fields.js";
import { heading, rowButton, section, table } from "../../parts/page.js";
import { localDate, minutes, when } from "../../parts/times.js";
import { addressOf } from "../../route.js";

const CONDITIONS = [
  ["ok", "OK"],
  ["fault", "Fault"],
];

/** @type {import("../../types.js").Screen} */
export const readinessScreen = {
  path: "readiness",
  title: "Readiness",
  roles: ["officer", "command", "trainer", "admin"],
  async build() {
    /** @type {Api.Readiness} */
    const { today, companies } = await request(agencyPath("readiness"));
    const ready = companies.filter(({ concerns }) => !concerns.length).length;
    return [
      heading("Readiness", `${today}: ${ready} of ${companies.length} companies are checked, with no concern.`),
      section(
        "Companies",
        null,
        table(
          companies.toSorted((a, b) => compareNames(a.unit, b.unit)),
          {
            Company: ({ unit, members }) => [
              h("strong", withoutAgency(unit)),
              h("small", plural(members.length, "member")),
            ],
            "SCBA and radios": describeCheck,
            Floating: floatingMembers,
            "Last mayday drill": ({ last_drill }) =>
              last_drill ? describeDrill(last_drill) : h("span.bad", "None recorded"),
            Actions: (company) =>
              hasRole("officer", "command", "admin") &&
              rowButton("Check", withoutAgency(company.unit), () => openCheckForm(company)),
          },
          "There is no roster. An admin can load one.",
        ),
      ),
    ];
  },
};

/** @param {Api.CompanyReadiness["members"][number]} member */
const nameOf = ({ id, name }) => name ?? withoutAgency(id);

/** @param {Api.CompanyReadiness} company @param {string} member */
const todaysCheck = ({ last_check }, member) =>
  last_check?.is_today ? last_check.members.find(({ id }) => id === member) : undefined;

/** @param {Api.CompanyReadiness} company */
const floatingMembers = (company) =>
  company.members
    .filter(({ id }) => todaysCheck(company, id)?.is_floating)
    .map(nameOf)
    .join(", ");

/** @param {Api.CompanyReadiness} company */
const describeCheck = ({ concerns, last_check }) => [
  concerns.length
    ? h(
        "ul.bad",
        concerns.map((text) => h("li", text)),
      )
    : h("span.good", "All checked"),
  last_check && h("small", when(last_check.at), ` by ${joinParts(last_check.by, last_check.note)}`),
];

/** @param {Api.LastDrill} drill */
function describeDrill({ incident, declared_at, seconds_to_acknowledge, seconds_to_rit, duties_done, duties_scored }) {
  const days = (Date.parse(localDate(now())) - Date.parse(localDate(declared_at))) / 86_400_000;
  const age = days > 0 ? `${plural(days, "day")} ago` : "Today";
  const results = joinParts(
    seconds_to_acknowledge === null ? "Not acknowledged" : `Acknowledged in ${minutes(seconds_to_acknowledge)}`,
    seconds_to_rit === null ? "no RIT" : `RIT in ${minutes(seconds_to_rit)}`,
    duties_scored && `${duties_done} of ${duties_scored} duties done`,
  );
  return [
    hasRole("trainer", "admin") ? h("a", { href: addressOf("incidents", incident) }, age) : age,
    h("small", results),
  ];
}

/** Nothing is ticked beforehand, so a form that is left as it is records no check. @param {Api.CompanyReadiness} company */
function openCheckForm(company) {
  const { unit, members, last_check } = company;
  const rows = members.map((member, index) => ({ member, index, earlier: todaysCheck(company, member.id) }));
  /** @param {(typeof rows)[number]} row @param {string} title @param {import("../../types.js").Child} options */
  const choice = (row, title, options) =>
    h("div.row", { role: "group", "aria-label": `${title}: ${nameOf(row.member)}` }, options);
  openForm(
    `Today's check of ${withoutAgency(unit)}`,
    "Record",
    async (values) => {
      const checked = members.map(({ id }, index) => ({
        id,
        scba: values[`scba${index}`],
        radio: values[`radio${index}`],
        is_floating: Boolean(values[`floating${index}[]`]),
        is_briefed: Boolean(values[`briefed${index}[]`]),
      }));
      await request(agencyPath("readiness/checks"), {
        method: "POST",
        body: { unit, members: checked, note: values.note },
      });
      return `Recorded the check of ${withoutAgency(unit)}.`;
    },
    table(
      rows,
      {
        Member: ({ member }) => [nameOf(member), member.radio && h("small", `radio ${member.radio}`)],
        SCBA: (row) => choice(row, "SCBA", chips(`scba${row.index}`, CONDITIONS, row.earlier?.scba)),
        Radio: (row) => choice(row, "Radio", chips(`radio${row.index}`, CONDITIONS, row.earlier?.radio)),
        "New to this crew": (row) =>
          choice(row, "Crew", [
            checkboxes(`floating${row.index}[]`, [["yes", "Floating"]], row.earlier?.is_floating ? ["yes"] : []),
            checkboxes(`briefed${row.index}[]`, [["yes", "Briefed"]], row.earlier?.is_briefed ? ["yes"] : []),
          ]),
      },
      "",
    ),
    textField("Note", "note", { value: last_check?.is_today ? last_check.note : null }),
  );
}
