// Every report is written down before it is sent, and stays until the server has answered for it.
//
// Each has a storage entry of its own, so two tabs cannot overwrite each other, and its id and content never change,
// so it is recorded once however many tabs send it.

import { Trouble, ask, incidentPath } from "./api.js";
import { now } from "./clock.js";
import { session } from "./session.js";
import { forget, keep, kept, namesUnder, randomId } from "./storage.js";

const DAY = 86_400_000;
const BATCH = 100;
const MOMENT = 1500;
const busy = new Set();
let lastStamp = 0;

export const isMayday = (entry) => entry.type === "mayday.declared";
export const waiting = () => entries().filter((entry) => !entry.sent && !entry.refused);
export const refused = () => entries().filter((entry) => entry.refused);
export const dismiss = (entry) => forget(`outbox/${entry.id}`);
export const isHeldUp = (entry) =>
  !entry.sent && Boolean(entry.failed || Math.abs(Date.now() - entry.enteredAt) > MOMENT);

export function entries() {
  return namesUnder("outbox/")
    .map(kept)
    .filter(Boolean)
    .sort((a, b) => a.order - b.order);
}

/** `about` is the entry of a mayday that has no number yet. With no `incident`, the server finds a mayday one. */
export function enter(incident, type, given = {}, { about = null, at = (lastStamp = stamp()) } = {}) {
  const data = Object.fromEntries(Object.entries(given).filter(([, value]) => (value ?? "") !== ""));
  const [id, order] = [`board-${randomId()}`, (entries().at(-1)?.order ?? 0) + 1];
  const agency = session()?.chosen ?? null;
  keep(`outbox/${id}`, { id, order, incident, agency, type, data, about, at, enteredAt: Date.now() });
  send();
}

/** Two quick reports keep their order, even across a small correction of the clock. */
const stamp = () => (now() <= lastStamp && lastStamp - now() < 2000 ? lastStamp + 1 : now());

/** Each incident and service has a lane of its own, so that one that is down holds back no other. Maydays go first. */
export function send() {
  if (!session()) return;
  const ready = waiting()
    .map(addressed)
    .filter((entry) => !entry.about);
  for (const lane of new Set([...ready.filter(isMayday), ...ready].map(laneOf))) empty(lane);
  if (ready.length) return;
  for (const entry of entries()) if (entry.sent && Date.now() - entry.sent.at > DAY) dismiss(entry);
}

async function empty(lane) {
  if (busy.has(lane)) return;
  busy.add(lane);
  try {
    for (let batch = nextBatch(lane); batch.length && (await deliver(batch)); batch = nextBatch(lane));
  } finally {
    busy.delete(lane);
  }
}

/** In the order of entry, so that a mayday's last known place is right; but no mayday waits for a later batch. */
function nextBatch(lane) {
  const queue = waiting()
    .map(addressed)
    .filter((entry) => laneOf(entry) === lane);
  const blocked = queue.findIndex((entry) => entry.about);
  const end = Math.min(blocked < 0 ? queue.length : blocked, BATCH);
  const batch = [...queue.slice(0, end), ...queue.slice(end).filter(isMayday)];
  return batch[0]?.incident ? batch : batch.slice(0, 1);
}

const laneOf = (entry) => `${entry.agency} ${pathOf(entry)}`;

function addressed(entry) {
  const sent = entry.about && kept(`outbox/${entry.about}`)?.sent;
  return sent
    ? { ...entry, about: null, incident: sent.incident, data: { ...entry.data, mayday: sent.mayday } }
    : entry;
}

function pathOf({ incident, type, data }) {
  if (!incident) return "/v1/maydays";
  const isForDispatch = ["contact.attempted", "emergency_button.pressed"].includes(type) || data.owner === "dispatch";
  return `${incidentPath(incident).replace("/v1", isForDispatch ? "/v1/dispatch" : "/v1")}/events`;
}

/** Whether every report of the batch is now settled. */
async function deliver(batch) {
  const [first] = batch;
  const reports = batch.map(({ id, type, at, data }) => ({ id, type, occurred_at: new Date(at).toISOString(), data }));
  const { type, data, ...beside } = reports[0];
  let results;
  try {
    const body = first.incident ? reports : { ...data, ...beside };
    const answer = await ask(pathOf(first), { method: "POST", body, agency: first.agency, patience: 6000 });
    results = first.incident ? answer.results : [answer];
  } catch (trouble) {
    results = batch.map(() => ({ problem: { status: trouble.status, code: trouble.code, detail: trouble.message } }));
  }
  const settled = batch.map((entry, at) => settle(entry.id, results?.[at] ?? {}));
  if (settled.some(Boolean)) dispatchEvent(new Event("reported"));
  return settled.every(Boolean);
}

function settle(id, { events, problem = { status: 0, detail: "the answer was not the server's" } }) {
  const entry = kept(`outbox/${id}`);
  if (!entry || entry.sent) return true;
  const note = (more) => keep(`outbox/${id}`, { ...entry, ...more });
  if (events && isMayday(entry)) {
    note({ sent: { incident: events[0].incident, mayday: events[0].data.mayday, at: Date.now() } });
  } else if (events) {
    dismiss(entry);
  } else if (new Trouble(problem.status, problem.detail, problem.code).isRefusal && !isMayday(entry)) {
    note({ refused: problem.detail });
  } else {
    if (entry.failed !== problem.detail) note({ failed: problem.detail });
    return false;
  }
  return true;
}

export const sendAgain = (entry) => keep(`outbox/${entry.id}`, { ...entry, refused: null });

/** So that an older picture does not bring back a mayday that this browser called. */
export function noteEnded(maydays) {
  for (const entry of entries().filter(({ sent }) => sent && !sent.hasEnded)) {
    const isIt = ({ incident, mayday }) => incident === entry.sent.incident && mayday === entry.sent.mayday;
    if (maydays.some(isIt)) keep(`outbox/${entry.id}`, { ...entry, sent: { ...entry.sent, hasEnded: true } });
  }
}
