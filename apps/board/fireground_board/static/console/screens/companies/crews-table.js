// A roster's crews, as a table.

import { h } from "../../../shared/dom.js";
import { compareNames, joinParts, plural, spoken, withoutAgency } from "../../../shared/wording.js";
import { table } from "../../parts/page.js";

/** @import { Child } from "../../types.js" */

/** Lists each member once, even one who staffs two units. @param {Api.RosteredCrew[]} crews */
export const membersOf = (crews) => [
  ...new Map(crews.flatMap((crew) => crew.members).map((member) => [member.id, member])).values(),
];

/** @param {Api.RosteredCrew[]} crews */
export const describeSize = (crews) =>
  `${plural(membersOf(crews).length, "member")} in ${plural(crews.length, "crew")}`;

/** @param {Api.RosteredCrew[]} crews @param {(crew: Api.RosteredCrew) => Child} [buttonFor] */
export function crewsTable(crews, buttonFor) {
  /** @param {Api.RosteredCrew["members"][number]} member */
  const describe = ({ id, name, role, radio }) =>
    h(
      "li",
      name,
      " ",
      h("span.quiet", joinParts(withoutAgency(id), spoken(role), radio ? `radio ${radio}` : "no radio")),
    );
  return table(
    crews.toSorted((a, b) => compareNames(a.unit, b.unit)),
    {
      Unit: ({ unit, kind }) => [h("strong", withoutAgency(unit)), h("small", spoken(kind))],
      Members: ({ members }) => h("ul", members.map(describe)),
      Actions: (crew) => buttonFor?.(crew),
    },
    "The roster is empty.",
    { height: buttonFor ? undefined : "short" },
  );
}
