// The scorecard: each duty of the procedure, and how it came out.

import { button, h } from "../../../shared/dom.js";
import { capitalize, joinParts, spoken } from "../../../shared/wording.js";
import { table } from "../../parts/page.js";
import { clockTime } from "../../parts/times.js";

/** @import { Child } from "../../types.js" */

/** @type {Record<string, string>} */
const STYLES = { met: ".good", late: ".bad", missed: ".bad", unrecorded: ".flag" };

/** Gives "7 met · 2 missed". @param {Api.Analysis} analysis */
export const describeScore = ({ summary }) =>
  joinParts(...Object.entries(summary.shall).map(([result, count]) => count && `${count} ${spoken(result)}`));

/**
 * Returns the table, and a function that marks the duties that were open at a moment.
 * @param {Api.Analysis} analysis
 * @param {{time?: (moment: string) => string, onTime?: (moment: string) => void, buttonFor?: (duty: Api.Obligation) => Child}} options
 */
export function scorecard({ obligations }, { time = clockTime, onTime, buttonFor } = {}) {
  const element = table(
    obligations,
    {
      Opened: ({ opened_at }) => (onTime ? button(time(opened_at), () => onTime(opened_at), ".link") : time(opened_at)),
      Duty: ({ text, section, owner, role, level }) => [
        text,
        h("small", joinParts(capitalize(spoken(role ?? owner)), section, level !== "shall" && level)),
      ],
      Result: (duty) => [
        h(`span${(duty.level === "shall" && STYLES[duty.result]) || ""}`, capitalize(spoken(duty.result))),
        h(
          "small",
          joinParts(
            ["met", "late"].includes(duty.result) && duty.ended_at && time(duty.ended_at),
            duty.settled_by && `settled by ${duty.settled_by}`,
            duty.reason,
          ),
        ),
      ],
      Actions: (duty) => buttonFor?.(duty),
    },
    "The procedure called for no duty.",
    { height: "tall" },
  );
  const rows = element.querySelectorAll("tbody tr");
  /** @param {string} moment */
  const markOpenAt = (moment) => {
    const at = Date.parse(moment);
    for (const [index, { opened_at, ended_at }] of obligations.entries())
      rows[index].classList.toggle("current", Date.parse(opened_at) <= at && !(Date.parse(ended_at ?? "") <= at));
  };
  return { element, markOpenAt };
}
