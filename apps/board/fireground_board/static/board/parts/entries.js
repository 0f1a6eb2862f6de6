// Lists what was last entered in this browser, and undoes it. A call for help cannot be undone: command ends it.

import { h, panel } from "../../shared/dom.js";
import { describeReport, joinParts, timeOfDay } from "../../shared/wording.js";
import { isForDispatch, takeBack, unsentEntries, updateEntry } from "../api/outbox.js";
import { recordedEntries } from "../api/recorded.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { OutboxEntry, RecordedEntry, Scene } from "../types.js" */

const ENTRIES_SHOWN = 15;
const ENTRIES_ON_BOARD = 6;
const CALLS = ["mayday.declared", "mayday.updated", "mayday.moved"];

/** Returns the incident's last entries, newest first. @param {Scene} scene */
function lastEntries({ incident }) {
  const all = [...recordedEntries(), ...unsentEntries()].filter((entry) => entry.incident === incident);
  const undone = all.filter(({ type }) => type === "correction.made").map(({ data }) => data.event);
  return all
    .filter(({ type }) => type !== "correction.made")
    .sort((a, b) => b.at - a.at)
    .slice(0, ENTRIES_SHOWN)
    .map((entry) => ({ entry, isUndone: "event" in entry ? undone.includes(entry.event) : Boolean(entry.isUndone) }));
}

/** Shows the latest entry under the header, where a warning can take its place. @param {Scene} scene */
export function lastEntryNote(scene) {
  const [last] = lastEntries(scene);
  const text = last && `${last.isUndone ? "Undone" : "Last entry"} · ${describeReport(last.entry)}`;
  return text && h("p.last-entry", text);
}

/** The list has no buttons, so that a stray touch undoes nothing. @param {Scene} scene */
export function entriesPanel(scene) {
  const rows = lastEntries(scene)
    .slice(0, ENTRIES_ON_BOARD)
    .map(({ entry, isUndone }) =>
      h(
        "li",
        { key: entry.id, classes: { undone: isUndone } },
        h("span.words", describeReport(entry)),
        h("time", timeOfDay(entry.at)),
      ),
    );
  return panel(
    "Last entries",
    rows.length ? h("ul.sent", rows) : h("p.quiet", "Nothing has been entered on this tablet."),
  );
}

/** @param {Scene} scene */
export function openEntriesSheet(scene) {
  const rows = lastEntries(scene).map(({ entry, isUndone }) => {
    const note = joinParts(timeOfDay(entry.at), !("event" in entry) && "NOT SENT", isUndone && "undone");
    const canUndo = !isUndone && !CALLS.includes(entry.type) && !isForDispatch(entry);
    return h(
      "li",
      { classes: { undone: isUndone } },
      h("div.words", h("strong", describeReport(entry)), h("small", note)),
      canUndo && sheetButton("Undo", () => undo(scene, entry)),
    );
  });
  openSheet("Last entries", null, rows.length ? h("ul.entries", rows) : h("p", "Nothing was entered on this tablet."));
}

/** Looks the entry up again, since it may have been sent while the sheet was open. @param {Scene} scene @param {OutboxEntry | RecordedEntry} entry */
function undo(scene, { id }) {
  const recorded = recordedEntries().find((entry) => entry.id === id);
  const unsent = unsentEntries().find((entry) => entry.id === id);
  if (recorded) takeBack(scene.incident, recorded.event);
  else if (unsent) updateEntry(unsent, { isUndone: true });
}
