// Lists a crew's members, each with their own clock, air, cylinders and rehab.

import { h } from "../../shared/dom.js";
import { duration, joinParts, plural, timeSince } from "../../shared/wording.js";
import { describeDueOut } from "../subjects/air.js";
import { memberName } from "./crew-choices.js";

/** @import { Crew, Scene } from "../types.js" */

/** Says when the member's radio last transmitted. @param {Api.BoardMember | undefined} member @param {number} now */
export const describeLastHeard = (member, now) =>
  member?.last_heard_at &&
  `last heard ${timeSince(member.last_heard_at, now)} ago${member.last_heard_on ? ` on ${member.last_heard_on}` : ""}`;

/** @param {Scene} scene @param {Crew} crew */
export function memberList({ now }, { members }) {
  const rows = members.map((member) => {
    const { inside_since, air_psi, cylinders, rehab_since, rehab_seconds } = member;
    const rehab = rehab_seconds * 1000 + (rehab_since ? now - Date.parse(rehab_since) : 0);
    const details = joinParts(
      member.role,
      inside_since && `inside ${timeSince(inside_since, now)}`,
      typeof air_psi === "number" && `${air_psi} psi`,
      describeDueOut(member, now),
      describeLastHeard(member, now),
      cylinders > 0 && plural(cylinders, "cylinder"),
      rehab > 0 && `rehab ${duration(rehab)}`,
    );
    const doubt = member.in_doubt && h("span.flag.down", "IN DOUBT");
    return h("li", { key: member.id }, h("strong", memberName(member)), doubt, h("span.words", details));
  });
  return rows.length > 0 && h("ul.members", rows);
}
