// Loading a roster from a file: choose it, answer the server's questions about it, see how it was read, then store it.

import { asApiError, request } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { chips, group, textField } from "../../../shared/forms.js";
import { capitalize, joinParts, plural, spoken, withoutAgency } from "../../../shared/wording.js";
import { agencyPath } from "../../agency.js";
import { openForm } from "../../parts/dialog.js";
import { atLeastOne, checkboxes, fileIn, splitList } from "../../parts/fields.js";
import { table } from "../../parts/page.js";
import { crewsTable, describeSize, membersOf } from "./crews-table.js";

/** @typedef {{file: Blob, options: string[][], before: Api.RosteredCrew[]}} Upload `options` are the query's pairs. */

/** @param {Api.RosteredCrew[]} before */
export function openRosterFileForm(before) {
  openForm(
    "Load a roster",
    "Preview",
    async (values, form) => {
      // A copy is kept, so that what is stored is what was previewed, even if the file is saved again meanwhile.
      const file = new Blob([(await fileIn(form)?.arrayBuffer()) ?? ""]);
      const options = splitList(values.columns).map((column) => ["column", column]);
      if (values["hidden[]"]) options.push(["hidden_rows", "true"]);
      await preview({ file, options, before });
    },
    textField("A CSV or .xlsx file, of up to 1 MiB", "file", { type: "file", required: true }),
    textField("Columns that are not recognised", "columns", { placeholder: "unit=Rig, radio=Portable No" }),
    h("div.row", checkboxes("hidden[]", [["yes", "Read hidden rows too"]])),
  );
}

/** @type {(upload: Upload, isDryRun: boolean) => Promise<Api.Roster>} */
const send = ({ file, options }, isDryRun) =>
  request(`${agencyPath("roster")}?${new URLSearchParams([...options, ["dry_run", String(isDryRun)]])}`, {
    method: "PUT",
    body: file,
    timeout: 60_000,
  });

/** @param {Upload} upload */
async function preview(upload) {
  try {
    openPreview(upload, await send(upload, true));
  } catch (error) {
    const { code, field, candidates, detail = "" } = asApiError(error).problem;
    if (code !== "ambiguous" || !field || !candidates?.length) throw error;
    askWhich(upload, field, candidates.map(String), detail);
  }
}

/** @param {Upload} upload @param {string} option @param {string[]} candidates @param {string} question */
function askWhich(upload, option, candidates, question) {
  const pairs = candidates.map((candidate) => [candidate, candidate]);
  openForm(
    "Who is on duty?",
    "Preview",
    (values) => {
      const chosen = atLeastOne(values.one ? [values.one] : values["several[]"], "of these");
      return preview({ ...upload, options: [...upload.options, ...chosen.map((value) => [option, value])] });
    },
    // The server's last clause says which parameter to add to a URL, and this form does that.
    h("p.prose", capitalize(question.replace(/; [^;]*\w=[^;]*$/, "."))),
    option === "at"
      ? textField("The time that the roster is for", "one", { type: "time", required: true })
      : group(capitalize(spoken(option)), option === "date" ? chips("one", pairs) : checkboxes("several[]", pairs)),
  );
}

/** @param {Upload} upload @param {Api.Roster} roster */
function openPreview(upload, { crews, changed, file }) {
  const staying = new Set(membersOf(crews).map(({ id }) => id));
  const leaving = membersOf(upload.before).filter(({ id }) => !staying.has(id));
  const names = leaving.map(({ id, name }) => name ?? withoutAgency(id)).join(", ");
  openForm(
    "How the file was read",
    "Replace the roster",
    async () => `The roster now has ${describeSize((await send(upload, false)).crews)}.`,
    h(
      "p",
      `Nothing is stored yet. The file has ${describeSize(crews)}${changed ? "." : ", just as the roster has now."}`,
    ),
    leaving.length > 0 &&
      h("details", h("summary", `${plural(leaving.length, "member")} would come off the roster`), names),
    file && describeReading(file),
    h("h3", "Crews"),
    crewsTable(crews),
  );
}

/** @param {Api.FileReading} reading */
function describeReading({ tables, notes, ignored_sheets, ignored_rows, ignored_row_count }) {
  /** @param {{sheet: string | null, line: number}} place */
  const where = ({ sheet, line }) => joinParts(sheet, `line ${line}`);
  return [
    tables.map(({ sheet, header_line, rows_used, columns }) => [
      h("h3", `${plural(rows_used, "row")} under the header at ${where({ sheet, line: header_line })}`),
      h("p", columns.map(({ header, field }) => `${header}: ${field ? spoken(field) : "ignored"}`).join(" · ")),
    ]),
    notes.length > 0 && [
      h("h3", "Check these"),
      table(notes, { Where: where, Note: ({ text }) => text }, "", { height: "short" }),
    ],
    ignored_sheets.map(({ sheet, reason }) => h("p", `The sheet ${sheet} was ignored: ${reason}`)),
    ignored_row_count > 0 && [
      h("h3", `${plural(ignored_row_count, "row")} ignored`),
      table(ignored_rows, { Where: where, Row: ({ text }) => text, Why: ({ reason }) => reason }, "", {
        height: "short",
      }),
    ],
  ];
}
