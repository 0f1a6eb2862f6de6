// The fields that say which events a contact or a webhook hears.

import { h } from "../../../shared/dom.js";
import { group, textField } from "../../../shared/forms.js";
import { joinParts } from "../../../shared/wording.js";
import { atLeastOne, checkboxes, splitList } from "../../parts/fields.js";

/** @import { FormValues } from "../../../shared/forms.js" */

/** @type {Partial<Record<Api.Event["type"], string>>} */
const COMMON = {
  "mayday.declared": "A mayday",
  "mayday.terminated": "Its end",
  "emergency_button.pressed": "An emergency button",
  "evacuation.ordered": "An evacuation",
  "alarm.upgraded": "A higher alarm",
  "resources.requested": "A request for resources",
  "request.withdrawn": "A withdrawn request",
};

/** @param {string[]} checked */
export const eventFields = (checked) => [
  group("Send", checkboxes("types[]", Object.entries(COMMON), checked)),
  h("div.row", textField("Other event types, such as par.*, alert.raised", "more")),
  h("div.row", checkboxes("drills[]", [["yes", "Drills too"]])),
];

/** @param {FormValues} values */
export const eventsIn = (values) => ({
  types: atLeastOne([...(values["types[]"] ?? []), ...splitList(values.more)], "event"),
  drills: Boolean(values["drills[]"]),
});

/** @param {{types: string[], drills: boolean}} recipient */
export const describeEvents = ({ types, drills }) => joinParts(types.join(", "), drills && "drills too");

/** The patterns are the shell's, as on the server. @param {{types: string[]}} recipient */
export const hearsMaydays = ({ types }) =>
  types.some((pattern) => {
    const expression = pattern
      .replace(/[^\w*?]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".");
    return new RegExp(`^${expression}$`).test("mayday.declared");
  });
