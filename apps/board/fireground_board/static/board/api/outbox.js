// The outbox stores every report before it is sent, and keeps it until the server has answered.
//
// Each report has a storage key of its own, so two tabs cannot overwrite each other's. Its id and content never change,
// so the server records it once however many tabs send it.

import { ApiError, asApiError, incidentPath, request } from "../../shared/api.js";
import { notifyServerChanged } from "../../shared/changes.js";
import { now } from "../../shared/clock.js";
import { session } from "../../shared/session.js";
import { keysUnder, load, randomId, remove, save } from "../../shared/storage.js";
import { rememberRecorded } from "./recorded.js";

/** @import { OutboxEntry } from "../types.js" */
/** @typedef {{events?: Api.Event[], problem?: {status: number, detail: string, code?: string} | null}} SendResult */

const KEEP_SENT_MAYDAY_MS = 86_400_000;
const DELAYED_AFTER_MS = 1500;
const MAX_BATCH = 100;
/**
 * The reports that only the dispatch service takes. The type check fails if the API has one that is missing here.
 * @type {Record<Exclude<Api.ReportType, Api.Report["type"]>, true>}
 */
const DISPATCH_ONLY = {
  "broadcast.transmitted": true,
  "contact.attempted": true,
  "emergency_button.pressed": true,
  "radio.heard": true,
};
/** @type {Set<string>} */
const queuesBeingSent = new Set();
let lastTimestamp = 0;

/** Returns every entry, in the order of entry. @returns {OutboxEntry[]} */
export function allEntries() {
  return keysUnder("outbox/")
    .map(load)
    .filter(Boolean)
    .sort((a, b) => a.order - b.order);
}

export const unsentEntries = () => allEntries().filter((entry) => !entry.sent && !entry.refused);
export const refusedEntries = () => allEntries().filter((entry) => entry.refused);

/** @param {OutboxEntry} entry */
export const isMayday = (entry) => entry.type === "mayday.declared";

/** Says whether the report has failed or waited long enough to be marked NOT SENT. @param {OutboxEntry} entry */
export const isDelayed = (entry) =>
  !entry.sent &&
  !isHeld(entry) &&
  Boolean(entry.failed || Math.abs(Date.now() - (entry.heldUntil ?? entry.enteredAt)) > DELAYED_AFTER_MS);

/** Says whether a mayday still waits for the user to choose its incident. @param {OutboxEntry} entry */
export const isHeld = ({ heldUntil = 0, enteredAt }) => enteredAt <= Date.now() && Date.now() < heldUntil;

/** Says whether the report goes to the dispatch service. @param {Pick<OutboxEntry, "type" | "data">} entry */
export const isForDispatch = ({ type, data }) => type in DISPATCH_ONLY || data.owner === "dispatch";

/** @param {OutboxEntry} entry @param {Partial<OutboxEntry>} changes */
export const updateEntry = (entry, changes) => save(`outbox/${entry.id}`, { ...entry, ...changes });

/** @param {OutboxEntry} entry */
export const removeEntry = (entry) => remove(`outbox/${entry.id}`);

/**
 * Stores a report and starts to send it. Fields that are null, undefined or "" are left out.
 * @template {Api.ReportType} Type
 * @param {string | null} incident @param {Type} type @param {Api.ReportData<Type>} fields
 * @param {Partial<Pick<OutboxEntry, "about" | "at" | "heldUntil">>} options
 * @returns {OutboxEntry}
 */
export function enqueue(incident, type, fields, { about = null, at = nextTimestamp(), heldUntil } = {}) {
  const data = Object.fromEntries(Object.entries(fields).filter(([, value]) => (value ?? "") !== ""));
  const id = `board-${randomId()}`;
  const order = (allEntries().at(-1)?.order ?? 0) + 1;
  const agency = session()?.chosen ?? null;
  const author = session()?.name;
  const entry = { id, order, incident, agency, author, type, data, about, at, heldUntil, enteredAt: Date.now() };
  save(`outbox/${id}`, entry);
  sendOutbox();
  return entry;
}

/** Asks the server to treat a report as never sent. @param {string} incident @param {string} event */
export function takeBack(incident, event) {
  const author = session()?.name ?? "the board";
  enqueue(incident, "correction.made", { author, reason: "Undone on the board", event, in_error: true });
}

/** Gives rising times, so that two quick reports keep their order even across a small correction of the clock. */
function nextTimestamp() {
  const time = now();
  lastTimestamp = time <= lastTimestamp && lastTimestamp - time < 2000 ? lastTimestamp + 1 : time;
  return lastTimestamp;
}

/**
 * Sends what is waiting, maydays first. Each incident and service has its own queue, so that a service that is down
 * delays no other. So has each author, because a request names only one.
 */
export function sendOutbox() {
  if (!session()) return;
  const ready = unsentEntries()
    .map(withMaydayNumber)
    .filter((entry) => !entry.about);
  for (const queue of new Set([...ready.filter(isMayday), ...ready].map(queueOf))) sendQueue(queue);
  if (ready.length) return;
  for (const entry of allEntries()) {
    if (entry.sent && Date.now() - entry.sent.at > KEEP_SENT_MAYDAY_MS) removeEntry(entry);
  }
}

/** @param {string} queue */
async function sendQueue(queue) {
  if (queuesBeingSent.has(queue)) return;
  queuesBeingSent.add(queue);
  try {
    let batch = nextBatch(queue);
    while (batch.length && (await sendBatch(batch))) batch = nextBatch(queue);
  } finally {
    queuesBeingSent.delete(queue);
  }
}

/**
 * Takes reports in the order of entry, so that the server gets a mayday's last known place right. The batch ends at
 * the first report that still waits for its mayday's number, but a mayday never waits for a later batch.
 * @param {string} queue
 */
function nextBatch(queue) {
  const entries = unsentEntries()
    .map(withMaydayNumber)
    .filter((entry) => queueOf(entry) === queue && !isHeld(entry));
  const firstBlocked = entries.findIndex((entry) => entry.about);
  const end = Math.min(firstBlocked < 0 ? entries.length : firstBlocked, MAX_BATCH);
  const batch = [...entries.slice(0, end), ...entries.slice(end).filter(isMayday)];
  // The route for maydays with no incident takes one at a time.
  return batch[0]?.incident ? batch : batch.slice(0, 1);
}

/** Completes a report about a local mayday, once the server has numbered that mayday. @param {OutboxEntry} entry */
function withMaydayNumber(entry) {
  /** @type {OutboxEntry["sent"]} */
  const sent = entry.about && load(`outbox/${entry.about}`)?.sent;
  if (!sent) return entry;
  return { ...entry, about: null, incident: sent.incident, data: { ...entry.data, mayday: sent.mayday } };
}

/** @param {OutboxEntry} entry */
const queueOf = (entry) => `${entry.agency} ${pathOf(entry)} ${entry.author}`;

/** @param {OutboxEntry} entry */
function pathOf(entry) {
  const { incident } = entry;
  if (!incident) return "/v1/maydays";
  return `${incidentPath(incident).replace("/v1", isForDispatch(entry) ? "/v1/dispatch" : "/v1")}/events`;
}

/** Sends the batch, and returns whether the server recorded or refused all of it. @param {OutboxEntry[]} batch */
async function sendBatch(batch) {
  const [first] = batch;
  const reports = batch.map(({ id, type, at, data }) => ({ id, type, occurred_at: new Date(at).toISOString(), data }));
  const body = first.incident ? reports : { ...first.data, id: first.id, occurred_at: reports[0].occurred_at };
  const headers = first.author ? { "Fireground-Entered-By": encodeURIComponent(first.author) } : {};
  /** @type {SendResult[] | undefined} */
  let results;
  try {
    const answer = await request(pathOf(first), { method: "POST", body, headers, agency: first.agency, timeout: 6000 });
    results = first.incident ? answer.results : [answer];
  } catch (error) {
    const { status, code, message } = asApiError(error);
    results = batch.map(() => ({ problem: { status, code, detail: message } }));
  }
  const finished = batch.map((entry, index) => storeResult(entry.id, results?.[index] ?? {}));
  if (finished.some(Boolean)) notifyServerChanged();
  return finished.every(Boolean);
}

/**
 * Stores the server's answer to one report, and returns false if the report must be tried again. A mayday is tried
 * again even if it was refused.
 * @param {string} id @param {SendResult} result
 */
function storeResult(id, { events, problem }) {
  /** @type {OutboxEntry | null} */
  const entry = load(`outbox/${id}`);
  if (!entry || entry.sent) return true; // Another tab has sent it.
  const { status, detail, code } = problem ?? { status: 0, detail: "the answer was not the server's" };
  if (events?.length) rememberRecorded(entry, events[0]);
  if (events?.length && entry.isUndone) takeBack(events[0].incident, events[0].id);
  if (events && isMayday(entry)) {
    const { incident, data } = /** @type {Api.MaydayDeclaredEvent} */ (events[0]);
    updateEntry(entry, { sent: { incident, mayday: data.mayday, at: Date.now() } });
  } else if (events) {
    removeEntry(entry);
  } else if (new ApiError(status, detail, code).isRefusal && !isMayday(entry)) {
    updateEntry(entry, { refused: detail });
  } else {
    if (entry.failed !== detail) updateEntry(entry, { failed: detail });
    return false;
  }
  return true;
}
