// The reviews that are owed, and the actions that completed reviews called for.

import { incidentPath, request } from "../../../shared/api.js";
import { now } from "../../../shared/clock.js";
import { h } from "../../../shared/dom.js";
import { textField } from "../../../shared/forms.js";
import { capitalize, joinParts } from "../../../shared/wording.js";
import { openForm } from "../../parts/dialog.js";
import { actionButton, heading, nextPage, rowButton, section, table } from "../../parts/page.js";
import { localDate, when } from "../../parts/times.js";
import { incidentLink } from "./incidents.js";
import { canReview } from "./review-forms.js";

/** @type {import("../../types.js").Screen} */
export const reviewsScreen = {
  path: "reviews",
  title: "Reviews",
  roles: ["analyst", "command", "admin"],
  async build({ query }) {
    /** @type {[Api.Reviews, Api.FollowedActions, Api.FollowedActions]} */
    const [owed, open, done] = await Promise.all([
      request(`/v1/reviews?${new URLSearchParams(query)}`),
      request("/v1/review-actions?status=open"),
      request("/v1/review-actions?status=done"),
    ]);
    return [
      heading("Reviews", null),
      section(
        "Reviews that are owed",
        null,
        table(
          owed.reviews,
          {
            Incident: incidentLink,
            Since: ({ required_at }) => when(required_at),
            Why: ({ reasons }) => capitalize(reasons.join(", ")),
          },
          "No review is owed.",
        ),
        nextPage(owed.next),
      ),
      section("Open actions", null, actionsTable(open.actions, "No action is open.")),
      done.actions.length > 0 && section("Actions that are done", null, actionsTable(done.actions.toReversed(), "")),
    ];
  },
};

/** @param {Api.FollowedAction[]} actions @param {string} ifEmpty */
function actionsTable(actions, ifEmpty) {
  return table(
    actions,
    {
      Action: ({ text, follow_up }) => [
        h("span.prose", text),
        follow_up?.is_done && h("small", "Done ", when(follow_up.at), ` by ${joinParts(follow_up.by, follow_up.note)}`),
      ],
      Owner: ({ owner }) => owner,
      Due: ({ due, follow_up }) =>
        due && !follow_up?.is_done && due < localDate(now()) ? h("span.bad", `${due} (overdue)`) : due,
      Incident: incidentLink,
      Actions: (action) => canReview() && followUpButton(action),
    },
    ifEmpty,
    { height: "tall" },
  );
}

/** @param {Api.FollowedAction} action */
function followUpButton({ incident, text, follow_up }) {
  /** @param {boolean} is_done @param {string} [note] */
  const send = async (is_done, note) => {
    await request(`${incidentPath(incident)}/review/follow-ups`, { method: "POST", body: { text, is_done, note } });
    return is_done ? "The action is done." : "The action is open again.";
  };
  if (follow_up?.is_done) return actionButton("Reopen", () => send(false), { about: text });
  return rowButton("Done", text, () =>
    openForm(
      "Mark the action as done",
      "Mark as done",
      ({ note }) => send(true, note),
      h("p.prose", text),
      textField("Note", "note"),
    ),
  );
}
