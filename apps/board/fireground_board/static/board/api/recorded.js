// Remembers the last reports from this browser that the server has recorded, so that they can be listed and undone.

import { keysUnder, load, remove, save } from "../../shared/storage.js";

/** @import { OutboxEntry, RecordedEntry } from "../types.js" */

const MAX_REMEMBERED = 40;

/** Returns them oldest first. @returns {RecordedEntry[]} */
export const recordedEntries = () =>
  keysUnder("recorded/")
    .map(load)
    .filter(Boolean)
    .sort((a, b) => a.at - b.at);

/** @param {OutboxEntry} entry @param {Api.Event} event */
export function rememberRecorded({ id, type, data, at }, event) {
  save(`recorded/${id}`, { id, type, data, at, incident: event.incident, event: event.id });
  for (const old of recordedEntries().slice(0, -MAX_REMEMBERED)) remove(`recorded/${old.id}`);
}
