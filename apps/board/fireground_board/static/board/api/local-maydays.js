// A local mayday was called from this browser and is not on the server's board yet. These functions let the rest of
// the page show it and report on it like any other mayday.

import { allEntries, enqueue, isDelayed, isMayday, unsentEntries, updateEntry } from "./outbox.js";

/** @import { Mayday, OutboxEntry, Snapshot } from "../types.js" */

const SHOWN_WITHOUT_SNAPSHOT_MS = 60_000;

/**
 * Returns the maydays that the snapshot cannot contain: those not sent, and those sent after it was requested.
 * @param {Snapshot | null} snapshot @returns {Mayday[]}
 */
export function localMaydays(snapshot) {
  /** @param {OutboxEntry} entry */
  const isNewer = ({ sent }) =>
    !sent || (snapshot ? sent.at >= snapshot.askedAt : Date.now() - sent.at < SHOWN_WITHOUT_SNAPSHOT_MS);
  return allEntries()
    .filter((entry) => isMayday(entry) && !entry.sent?.hasEnded && isNewer(entry))
    .map(maydayOfEntry);
}

/** @param {OutboxEntry} entry @returns {Mayday} */
export const maydayOfEntry = (entry) => ({
  entry,
  incident: entry.sent?.incident ?? entry.incident,
  mayday: entry.sent?.mayday,
  declared_at: entry.at,
  candidates: [],
  last_known: {},
  unparsed: {},
  ...entry.data,
});

/**
 * Says whether the server's mayday is the local one. The board can arrive before the answer that gives the local
 * mayday its number, and then the time of the call decides.
 * @param {Mayday} local @param {Api.BoardMayday} known
 */
export const isSameMayday = (local, known) =>
  local.mayday
    ? local.mayday === known.mayday
    : !known.ended_at && Date.parse(known.declared_at) === local.declared_at && !isMaydayDelayed(local);

/** @param {Mayday} mayday */
export const isMaydayDelayed = (mayday) => Boolean(mayday.entry && isDelayed(mayday.entry));

/**
 * Puts a report about the mayday in the outbox. A report about a local mayday waits there for the mayday's number.
 * @template {Api.ReportType} Type @param {Mayday} mayday @param {Type} type @param {Api.ReportData<Type>} data
 */
export function reportOnMayday(mayday, type, data) {
  if (mayday.entry) enqueue(mayday.incident, type, data, { about: mayday.entry.id });
  else enqueue(mayday.incident, type, { ...data, mayday: mayday.mayday });
}

/** @param {Mayday} mayday */
export const unsentReportsOn = (mayday) =>
  unsentEntries()
    .filter((entry) => !entry.isUndone)
    .filter((entry) =>
      mayday.entry
        ? entry.about === mayday.entry.id
        : entry.incident === mayday.incident && entry.data.mayday === mayday.mayday,
    );

/** Adds the details that have been entered and not yet sent. @param {Mayday} mayday @returns {Mayday} */
export function withUnsentDetails(mayday) {
  const updates = unsentReportsOn(mayday).filter((entry) => entry.type === "mayday.updated");
  // A newly chosen member replaces the name that the server had.
  const details = updates.map(({ data }) => (data.member ? { name: null, ...data } : data));
  return Object.assign({}, mayday, ...details, { isIdentified: Boolean(mayday.member) });
}

/**
 * Marks the outbox entries of maydays that have ended, so that an older snapshot does not show them as open again.
 * @param {Api.BoardMayday[]} ended
 */
export function markMaydaysEnded(ended) {
  for (const entry of allEntries()) {
    const { sent } = entry;
    if (!sent || sent.hasEnded) continue;
    if (ended.some(({ incident, mayday }) => incident === sent.incident && mayday === sent.mayday))
      updateEntry(entry, { sent: { ...sent, hasEnded: true } });
  }
}
