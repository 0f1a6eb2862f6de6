// What the server last said, and how long ago. Only a picture that was fetched just now counts as live.

import { route } from "../route.js";
import { ask, incidentPath, pages } from "./api.js";
import { now } from "./clock.js";
import { noteEnded } from "./outbox.js";
import { session } from "./session.js";
import { changed, forget, keep, kept, namesUnder } from "./storage.js";

const EVERY = 2500;
const STALE = 7000;
const KEPT_PICTURES = 4;
const touched = new Set();
const profiles = new Map();
let [shown, name, trouble, isFetching, isWanted, askedAt, switchedAt] = [null, null, null, false, false, 0, 0];

const nameNow = () => `picture/${session()?.chosen ?? ""}/${route().incident ?? route().view}`;
const isFresh = (taken) => Boolean(taken) && Math.abs(Date.now() - taken.askedAt) < STALE;

/** `{boards, profiles, emergencies, open, closed, stalled, askedAt, takenAt}`, or null before the first. */
export function picture() {
  if (name !== nameNow()) [name, shown, trouble, switchedAt] = [nameNow(), kept(nameNow()), null, Date.now()];
  return shown;
}

/** `state` is `live`, `connecting` or `down`. */
export function link() {
  const latest = picture();
  if (trouble) return { state: "down", trouble };
  if (isFresh(latest)) return { state: "live" };
  return { state: Date.now() - switchedAt < 1500 ? "connecting" : "down" };
}

export function hear(event) {
  const { incident } = route();
  touched.add(event.incident);
  if (!incident || event.incident === incident || event.type.startsWith("mayday.")) refresh();
}

export function refreshIfDue() {
  if (!isFetching && Math.abs(Date.now() - askedAt) > (trouble ? 1000 : EVERY)) refresh();
}

export async function refresh() {
  isWanted = true;
  if (isFetching || !session()) return;
  isFetching = true;
  while (isWanted) {
    isWanted = false;
    const [before, wanted] = [picture(), name];
    askedAt = Date.now();
    try {
      const taken = { ...(await take(route(), before)), askedAt, takenAt: now() };
      if (wanted === nameNow()) show(taken);
    } catch (error) {
      if (wanted === nameNow()) trouble = error;
    }
    changed();
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
  isFetching = false;
}

function show(taken) {
  [shown, trouble] = [taken, null];
  noteEnded(taken.boards.flatMap((board) => board.maydays).filter((mayday) => mayday.ended_at));
  const others = namesUnder("picture/").filter((other) => other !== name);
  if (others.length >= KEPT_PICTURES) forget(others.sort((a, b) => kept(a)?.askedAt - kept(b)?.askedAt)[0]);
  // Storage is small, and the outbox needs it more.
  if (JSON.stringify(taken).length < 400_000) keep(name, taken);
}

async function take({ view, incident }, before) {
  if (incident) {
    const [board, emergencies] = await Promise.all([ask(incidentPath(incident)), listed({ emergency: true })]);
    touched.clear();
    return { boards: [board], emergencies, stalled: board.stalled, profiles: await profilesOf([board]) };
  }
  // A button can be unresolved on an incident that has closed.
  const [emergencies, all] = await Promise.all([listed({ emergency: true }), listed({ status: "open" })]);
  const open = [...emergencies, ...all.filter((one) => !emergencies.some((other) => other.incident === one.incident))];
  const { incidents: closed, stalled } = await ask("/v1/incidents?status=closed&limit=12");
  const boards = await boardsOf(view === "dispatch" ? open : [], isFresh(before) ? before.boards : []);
  return { boards, emergencies, open, closed, stalled, profiles: await profilesOf(boards) };
}

async function listed(query) {
  const incidents = [];
  for await (const page of pages("/v1/incidents", { ...query, limit: 500 })) incidents.push(...page.incidents);
  return incidents.filter((one) => one.mode !== "history");
}

/** Every emergency, what the feed has touched, and in turn a few of the rest. */
async function boardsOf(incidents, before) {
  const boards = new Map(before.map((board) => [board.incident, board]));
  const wasUrgent = (board) => board?.buttons.length || board?.maydays.some((one) => !one.ended_at);
  const isUrgent = (one) => one.open_maydays || one.open_buttons || wasUrgent(boards.get(one.incident));
  const seenAt = (one) => (touched.has(one.incident) ? -1 : Date.parse(boards.get(one.incident)?.as_of) || 0);
  const rest = incidents.filter((one) => !isUrgent(one)).sort((a, b) => seenAt(a) - seenAt(b));
  const unseen = rest.filter((one) => seenAt(one) <= 0).length;
  const queue = [...incidents.filter(isUrgent), ...rest.slice(0, Math.min(unseen + 1, 10))];
  const later = rest.slice(10).filter((one) => touched.has(one.incident));
  touched.clear();
  for (const one of later) touched.add(one.incident);
  isWanted ||= unseen > 10;
  const fetchInTurn = async () => {
    for (let one; (one = queue.shift());) boards.set(one.incident, await ask(incidentPath(one.incident)));
  };
  await Promise.all([fetchInTurn(), fetchInTurn()]);
  return incidents.map((one) => boards.get(one.incident)).filter(Boolean);
}

/** By version. */
async function profilesOf(boards) {
  const found = {};
  for (const { incident, profile } of boards.filter((board) => board.profile)) {
    if (!profiles.has(profile.version)) profiles.set(profile.version, await ask(`${incidentPath(incident)}/profile`));
    found[profile.version] = profiles.get(profile.version);
  }
  return found;
}
