// One incident afterwards: its replay beside its scorecard, its review, and its files.

import { incidentPath, request } from "../../../shared/api.js";
import { button, h } from "../../../shared/dom.js";
import { download } from "../../../shared/download.js";
import { capitalize, describePerson, joinParts, spoken, withoutAgency } from "../../../shared/wording.js";
import { actionButton, facts, heading, rowButton, section, table } from "../../parts/page.js";
import { clockTime, minutes, when } from "../../parts/times.js";
import { replay } from "./replay.js";
import { canReview, openNoteForm, openReviewForm, openSettlementForm } from "./review-forms.js";
import { describeScore, scorecard } from "./scorecard.js";

/** By its label, each file's path under the incident and the end of its name. */
const FILES = {
  "Analysis PDF": ["analysis?format=pdf", "analysis.pdf"],
  "Analysis HTML": ["analysis?format=html", "analysis.html"],
  "Sealed export": ["export", "export.json"],
  "NERIS draft": ["neris", "neris.json"],
  "ICS 211": ["forms/ics-211", "ics-211.pdf"],
  "ICS 214": ["forms/ics-214", "ics-214.pdf"],
};

/** @param {string} name */
export async function oneIncident(name) {
  /** @type {Api.Analysis} */
  const analysis = await request(`${incidentPath(name)}/analysis`, { timeout: 60_000 });
  const { incident, address, type, mode, status, opened_at, procedure, review } = analysis;
  /** @param {Api.Obligation} duty */
  const settleButton = (duty) =>
    canReview() && duty.level === "shall" && rowButton("Settle", duty.text, () => openSettlementForm(incident, duty));
  const duties = scorecard(analysis, { onTime: (moment) => replaying.moveTo(moment), buttonFor: settleButton });
  const replaying = replay(analysis, duties.markOpenAt);
  const files = Object.entries(FILES).map(([label, [path, ending]]) =>
    actionButton(label, () => download(`${incidentPath(incident)}/${path}`, `${withoutAgency(incident)}-${ending}`)),
  );
  const reviewLabel = review.status === "completed" ? "Revise the review" : "Complete the review";
  return [
    heading(
      joinParts(mode === "drill" && "DRILL", withoutAgency(incident), address),
      [when(opened_at), ` · ${joinParts(spoken(type), status, procedure)}`],
      canReview() && [
        button("Add a note", () => openNoteForm(incident)),
        review.status !== "not_required" && button(reviewLabel, () => openReviewForm(analysis), ".main"),
      ],
    ),
    analysis.maydays.length > 0 && section("Maydays", null, maydaysTable(analysis)),
    h(
      "div.columns",
      replaying.panel,
      section(
        "Scorecard",
        h("span", describeScore(analysis)),
        h("small", "The duties that were open at the replay's moment are shaded."),
        duties.element,
      ),
    ),
    analysis.questions.length > 0 &&
      section(
        "Questions for the review",
        null,
        h("p.quiet", "The log cannot show whether these were done. They do not count as missed."),
        table(
          analysis.questions,
          { Opened: ({ opened_at }) => clockTime(opened_at), Duty: ({ text }) => text, Actions: settleButton },
          "",
        ),
      ),
    reviewPanel(analysis),
    section("Files", null, h("div.row", files)),
  ];
}

/** @param {Api.Analysis} analysis */
const maydaysTable = ({ incident, maydays }) =>
  table(
    maydays,
    {
      Called: ({ declared_at }) => clockTime(declared_at),
      Who: (mayday) => joinParts(describePerson(mayday, incident), mayday.location),
      Acknowledged: ({ seconds_to_acknowledge }) => minutes(seconds_to_acknowledge),
      "RIT sent": ({ seconds_to_rit }) => minutes(seconds_to_rit),
      Found: ({ seconds_to_locate }) => minutes(seconds_to_locate),
      Ended: ({ seconds_to_end }) => minutes(seconds_to_end),
      Outcome: ({ is_open, outcome, injury }) =>
        is_open ? h("span.flag.down", "Still open") : capitalize(joinParts(spoken(outcome), spoken(injury))),
    },
    "",
  );

/** @param {Api.Analysis} analysis */
function reviewPanel({ review, notes, corrections }) {
  const remarks = [
    ...notes.filter((note) => !note.in_error).map(({ author, text }) => `Note by ${author}: ${text}`),
    ...corrections.map(({ author, type, reason }) => `Correction of ${type} by ${author}: ${reason}`),
  ];
  const actions = review.actions.map(({ text, owner, due }) =>
    h("li.prose", joinParts(text, owner, due && `due ${due}`)),
  );
  return section(
    "Review",
    null,
    facts({
      Status: capitalize(spoken(review.status)),
      Because: review.reasons.join(", "),
      By: review.author,
      On: when(review.completed_at),
    }),
    review.findings && [h("h3", "Findings"), h("p.prose", review.findings)],
    actions.length > 0 && [h("h3", "Actions"), h("ul", actions)],
    remarks.length > 0 && [
      h("h3", "Notes and corrections"),
      h(
        "ul",
        remarks.map((text) => h("li.prose", text)),
      ),
    ],
  );
}
