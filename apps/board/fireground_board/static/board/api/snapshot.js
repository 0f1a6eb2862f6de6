// Fetches and stores the snapshot: what the server last said for the screen that is open. The page fetches when the
// live feed tells of a change. While the feed is alive and tells of none, the snapshot is known to be up to date.

import { asApiError, incidentPath, pages, request } from "../../shared/api.js";
import { notifyChanged } from "../../shared/changes.js";
import { now } from "../../shared/clock.js";
import { canActAs, session } from "../../shared/session.js";
import { keysUnder, load, remove, save } from "../../shared/storage.js";
import { route } from "../route.js";
import { markMaydaysEnded } from "./local-maydays.js";

/** @import { LinkStatus, Snapshot } from "../types.js" */

/** How often the page fetches although the feed has told of no change. */
const BACKSTOP_MS = 65_000;
/** How often a page fetches while it has no feed. */
const POLL_MS = 2500;
/** The feed sends something at least every 5 s, so the page fetches when it has been quiet for longer. */
const MAX_QUIET_MS = 5500;
const RETRY_MS = 1000;
/** The page redraws twice a second, so a dead link shows within 7 s. */
const STALE_MS = 6400;
const CONNECTING_MS = 1500;
const MAX_STORED_SNAPSHOTS = 4;
/** The browser's storage is small, and the outbox needs it more. */
const MAX_STORED_CHARACTERS = 400_000;
const MAX_ROUTINE_BOARDS = 10;
/** The events at other incidents that can start, change or end a call for help. */
const CALL_EVENTS = /^(mayday|emergency_button|contact|call|drill|report)\./;

/** The incidents that the feed has named since their boards were fetched. @type {Set<string>} */
const changedIncidents = new Set();
/** @type {Map<string, Api.Profile>} */
const profilesByVersion = new Map();
/** @type {{key: string, snapshot: Snapshot | null, openedAt: number, error?: LinkStatus["error"], failedKey?: string}} */
let screen = { key: "", snapshot: null, openedAt: 0 };
let isFetching = false;
let isRefreshWanted = false;
let requestedAt = 0;
let isFeedOpen = false;
/** When the feed opened, or last told of a change to this screen. A snapshot asked for before then may be out of date. */
let changedAt = 0;

/** Returns the state of the screen that the address names. After a change of screen, it starts from storage. */
function currentScreen() {
  const key = `picture/${session()?.chosen ?? ""}/${route().incident ?? route().view}`;
  if (screen.key !== key) screen = { key, snapshot: load(key), openedAt: Date.now() };
  // One key's failure says nothing about the next key.
  if (screen.failedKey !== session()?.key) screen.error = undefined;
  return screen;
}

export const currentSnapshot = () => currentScreen().snapshot;

/** Returns how long ago the snapshot was last known to be up to date. @param {Snapshot | null} snapshot */
const ageOf = (snapshot) => (snapshot ? Math.abs(Date.now() - (snapshot.confirmedAt ?? snapshot.askedAt)) : Infinity);

/** @param {Snapshot | null} snapshot */
const isFresh = (snapshot) => ageOf(snapshot) < STALE_MS;

/** @returns {LinkStatus} */
export function linkStatus() {
  const { snapshot, error, openedAt } = currentScreen();
  if (error) return { state: "down", error };
  if (isFresh(snapshot)) return { state: "live" };
  return { state: Date.now() - openedAt < CONNECTING_MS ? "connecting" : "down" };
}

/** @type {import("./feed.js").FeedListeners} */
export const feedListeners = {
  onData() {
    const { key, snapshot, error, openedAt } = currentScreen();
    if (!isFeedOpen) {
      isFeedOpen = true;
      for (const board of [...(snapshot?.boards ?? []), ...(snapshot?.elsewhere ?? [])])
        changedIncidents.add(board.incident);
      noteChange(); // Something may have happened between the last fetch and the start of the stream.
    } else if (snapshot && !error && snapshot.askedAt > changedAt && snapshot.askedAt >= openedAt) {
      screen.snapshot = { ...snapshot, confirmedAt: Date.now(), takenAt: now() };
      if (load(key)) save(key, screen.snapshot);
    }
    // A browser slows the timers of a hidden tab, so there the feed has to keep the snapshot fresh.
    refreshIfDue();
  },
  onEvent(event) {
    const { incident } = route();
    changedIncidents.add(event.incident);
    if (!incident || event.incident === incident || CALL_EVENTS.test(event.type)) noteChange();
  },
  onStalled(stalled) {
    const { snapshot } = currentScreen();
    if (snapshot) screen.snapshot = { ...snapshot, stalled };
    notifyChanged();
  },
  onDisconnect() {
    isFeedOpen = false;
    refresh(); // This finds out whether the link is really down.
  },
};

function noteChange() {
  changedAt = Date.now() - 1;
  refresh();
}

export function refreshIfDue() {
  const { snapshot, error } = currentScreen();
  const sinceRequest = Math.abs(Date.now() - requestedAt);
  const isInDoubt = error || ageOf(snapshot) > (isFeedOpen ? MAX_QUIET_MS : POLL_MS);
  if (!isFetching && sinceRequest > (isInDoubt ? RETRY_MS : BACKSTOP_MS)) refresh();
}

/** Fetches a new snapshot. Any number of calls during a fetch lead to one more fetch after it. */
export async function refresh() {
  isRefreshWanted = true;
  if (isFetching || !session()) return;
  isFetching = true;
  while (isRefreshWanted) {
    isRefreshWanted = false;
    const { key, snapshot: previous } = currentScreen();
    const apiKey = session()?.key;
    requestedAt = Date.now();
    try {
      const fetched = await fetchSnapshot(previous);
      if (key === currentScreen().key) store({ ...fetched, askedAt: requestedAt, takenAt: now() });
    } catch (error) {
      if (key === currentScreen().key) screen = { ...screen, error: asApiError(error), failedKey: apiKey };
    }
    notifyChanged();
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
  isFetching = false;
}

/** @param {Snapshot} snapshot */
function store(snapshot) {
  screen = { ...screen, snapshot, error: undefined };
  markMaydaysEnded(snapshot.boards.flatMap((board) => board.maydays).filter((mayday) => mayday.ended_at));
  const others = keysUnder("picture/").filter((key) => key !== screen.key);
  if (others.length >= MAX_STORED_SNAPSHOTS) remove(others.sort((a, b) => load(a)?.askedAt - load(b)?.askedAt)[0]);
  if (JSON.stringify(snapshot).length < MAX_STORED_CHARACTERS) save(screen.key, snapshot);
}

/** @param {Snapshot | null} previous @returns {Promise<Omit<Snapshot, "askedAt" | "takenAt">>} */
async function fetchSnapshot(previous) {
  const { view, incident } = route();
  // Without a feed, or after a failure, nothing says which of the earlier boards have changed.
  const isReliable = previous && isFresh(previous) && !screen.error && previous.askedAt >= screen.openedAt;
  const earlier = isReliable ? [...previous.boards, ...(previous.elsewhere ?? [])] : [];
  if (incident) {
    const [board, emergencies] = await Promise.all([fetchBoard(incident), listIncidents({ emergency: "true" })]);
    // Command at a real incident is not told of other fires' calls, because they have their own fire to run.
    const isTold = canActAs("dispatcher") || view === "review" || board.mode === "drill";
    const others = emergencies.filter(
      (listed) => isTold && listed.incident !== board.incident && listed.mode === "live",
    );
    const elsewhere = await fetchBoards(others, earlier);
    const profiles = view === "crew" ? {} : await fetchProfiles([board]);
    return { boards: [board], elsewhere, emergencies, stalled: board.stalled, profiles };
  }
  // Emergencies are listed separately, because an emergency button can be unresolved on an incident that has closed.
  const [emergencies, all] = await Promise.all([
    listIncidents({ emergency: "true" }),
    listIncidents({ status: "open" }),
  ]);
  const others = all.filter((listed) => !emergencies.some((emergency) => emergency.incident === listed.incident));
  const open = [...emergencies, ...others];
  /** @type {Api.Incidents} */
  const { incidents: closed, stalled } = await request("/v1/incidents?status=closed&limit=12");
  const lists = { emergencies, open, closed, stalled };
  if (view === "dispatch") {
    const boards = await fetchBoards(open, earlier);
    return { ...lists, boards, profiles: await fetchProfiles(boards) };
  }
  const calls = emergencies.filter((listed) => canActAs("dispatcher") && listed.mode === "live");
  return { ...lists, boards: [], elsewhere: await fetchBoards(calls, earlier), profiles: {} };
}

/** @type {(incident: string) => Promise<Api.Board>} */
const fetchBoard = (incident) => request(incidentPath(incident));

/** @param {Record<string, string>} query */
async function listIncidents(query) {
  /** @type {Api.Listed[]} */
  const incidents = [];
  for await (const page of pages("/v1/incidents", { ...query, limit: "500" })) incidents.push(...page.incidents);
  return incidents.filter((listed) => listed.mode !== "history");
}

/**
 * Returns the incidents' boards without fetching them all each time. It fetches those that are new or have changed,
 * emergencies first, and the one that was fetched longest ago.
 * @param {Api.Listed[]} incidents @param {Api.Board[]} previous
 */
async function fetchBoards(incidents, previous) {
  const boards = new Map(previous.map((board) => [board.incident, board]));
  /** An emergency that has just ended still counts, so that its card goes away. @param {Api.Listed} listed */
  const isUrgent = ({ incident, open_maydays, open_buttons }) => {
    const board = boards.get(incident);
    return open_maydays || open_buttons || board?.buttons.length || board?.maydays.some((mayday) => !mayday.ended_at);
  };
  /** Gives -1 for a board that has changed, and 0 for one never fetched. @param {Api.Listed} listed */
  const fetchedAt = ({ incident }) =>
    changedIncidents.has(incident) ? -1 : Date.parse(boards.get(incident)?.as_of ?? "") || 0;
  /** @param {Api.Listed} listed */
  const comesFirst = (listed) => isUrgent(listed) && (!isFeedOpen || fetchedAt(listed) <= 0);
  const routine = incidents.filter((listed) => !comesFirst(listed)).sort((a, b) => fetchedAt(a) - fetchedAt(b));
  const outdated = routine.filter((listed) => fetchedAt(listed) <= 0).length;
  const queue = [...incidents.filter(comesFirst), ...routine.slice(0, Math.min(outdated + 1, MAX_ROUTINE_BOARDS))];
  const postponed = routine.slice(MAX_ROUTINE_BOARDS).filter(({ incident }) => changedIncidents.has(incident));
  changedIncidents.clear();
  for (const { incident } of postponed) changedIncidents.add(incident);
  isRefreshWanted ||= outdated > MAX_ROUTINE_BOARDS;
  const fetchFromQueue = async () => {
    for (let next = queue.shift(); next; next = queue.shift())
      boards.set(next.incident, await fetchBoard(next.incident));
  };
  // Only two requests run at a time, which leaves a connection free for a mayday.
  await Promise.all([fetchFromQueue(), fetchFromQueue()]);
  return incidents.flatMap(({ incident }) => boards.get(incident) ?? []);
}

/** Returns the boards' profiles by version. Each version is fetched only once. @param {Api.Board[]} boards */
async function fetchProfiles(boards) {
  /** @type {Snapshot["profiles"]} */
  const profiles = {};
  for (const { incident, profile: pin } of boards) {
    if (!pin) continue;
    profiles[pin.version] = profilesByVersion.get(pin.version) ?? (await request(`${incidentPath(incident)}/profile`));
    profilesByVersion.set(pin.version, profiles[pin.version]);
  }
  return profiles;
}
