// What a reviewer adds to an incident: notes, corrections and the review itself.

import { incidentPath, request } from "../../../shared/api.js";
import { button, h } from "../../../shared/dom.js";
import { chips, group, textField } from "../../../shared/forms.js";
import { hasRole } from "../../../shared/session.js";
import { randomId } from "../../../shared/storage.js";
import { openForm } from "../../parts/dialog.js";
import { authorField, authorIn, dateField, textArea } from "../../parts/fields.js";
import { clockTime, localTime } from "../../parts/times.js";

/** @import { FormValues } from "../../../shared/forms.js" */
/** @import { Child } from "../../types.js" */

const CORRECTIONS = [
  ["time", "It happened at another time"],
  ["in_error", "It did not happen"],
];

const SETTLEMENTS = [
  ["done", "It was done"],
  ["not_done", "It was not done"],
  ["not_needed", "It was not needed"],
];

export const canReview = () => hasRole("analyst", "command", "cad");

/**
 * Opens a form that sends one signed report. Sending the same values again after a lost answer records them once.
 * @template {Api.ReportType} Type
 * @param {string} title @param {string} incident @param {Type} type
 * @param {(values: FormValues) => Omit<Api.ReportData<Type>, "author">} read @param {Child[]} fields
 */
function openReportForm(title, incident, type, read, ...fields) {
  const id = `console-${randomId()}`;
  /** @param {FormValues} values */
  const submit = async (values) => {
    const body = { id, type, data: { author: authorIn(values), ...read(values) } };
    await request(`${incidentPath(incident)}/events`, { method: "POST", body });
    return "Recorded.";
  };
  openForm(title, "Record", submit, fields, authorField());
}

/** @param {string} label @param {string} moment */
const timeField = (label, moment) =>
  textField(label, "time", { type: "datetime-local", step: 1, required: true, value: localTime(moment) });

/** @param {string} incident */
export function openNoteForm(incident) {
  openReportForm(
    "Add a note",
    incident,
    "note.added",
    ({ text }) => ({ text }),
    textArea("Note", "text", "", { required: true }),
  );
}

/** @param {string} incident @param {Api.Entry} entry */
export function openCorrectionForm(incident, entry) {
  /** @param {FormValues} values */
  const read = ({ kind, time, reason }) => {
    if (kind === "in_error") return { event: entry.id, reason, in_error: true };
    if (Date.parse(time) === Date.parse(localTime(entry.at)))
      throw new Error("Give the time at which it really happened.");
    return { event: entry.id, reason, time };
  };
  openReportForm(
    "Correct an entry",
    incident,
    "correction.made",
    read,
    h("p", `${clockTime(entry.at)}: ${entry.text}`),
    group("What is wrong", chips("kind", CORRECTIONS, "time")),
    timeField("The true time", entry.at),
    textArea("How you know", "reason", "", { required: true, rows: 2 }),
    h("p.quiet", "The timeline keeps both the entry and its correction."),
  );
}

/** @param {string} incident @param {Api.Obligation} duty */
export function openSettlementForm(incident, { owner, number, text, opened_at }) {
  /** @param {FormValues} values */
  const read = ({ result, time, source }) => {
    const settlement = /** @type {Api.ReportData<"task.settled">["result"]} */ (result);
    return { owner, number, source, result: settlement, time: result === "done" ? time : undefined };
  };
  openReportForm(
    "Settle a duty",
    incident,
    "task.settled",
    read,
    h("p", text),
    group("What happened", chips("result", SETTLEMENTS, null, { required: true })),
    timeField("If it was done, when", opened_at),
    textArea("How you know", "source", "", { required: true, rows: 2, placeholder: "The radio recording" }),
  );
}

/** @param {Api.Analysis} analysis */
export function openReviewForm({ incident, review }) {
  const rows = h("div.stack");
  /** @param {Partial<Api.Action>} action */
  const addRow = ({ text, owner, due } = {}) => {
    const number = rows.children.length + 1;
    const what = textArea(`Action ${number}`, `text${number}`, text, { rows: 2 });
    rows.append(
      h(
        "div.row.action",
        what,
        textField(`Owner ${number}`, `owner${number}`, { value: owner }),
        dateField(`Due ${number}`, `due${number}`, due ?? ""),
      ),
    );
    what.querySelector("textarea")?.focus();
  };
  for (const action of review.actions.length ? review.actions : [{}]) addRow(action);
  /** @param {FormValues} values */
  const read = (values) => {
    const actions = [...rows.children].flatMap((_, index) => {
      const [text, owner, due] = ["text", "owner", "due"].map((name) => values[`${name}${index + 1}`]);
      if (!text && (owner || due)) throw new Error(`Action ${index + 1} needs its text.`);
      return text ? [{ text, owner, due }] : [];
    });
    return { findings: values.findings, actions };
  };
  openReportForm(
    review.status === "completed" ? "Revise the review" : "Complete the review",
    incident,
    "review.completed",
    read,
    textArea("Findings", "findings", review.findings, { required: true, rows: 6 }),
    rows,
    h(
      "div.row",
      button("Another action", () => addRow()),
    ),
  );
}
