// One incident as this screen knows it: the server's board, and beside it what has not been sent.

import { now } from "./link/clock.js";
import { enter, entries, isHeldUp, isMayday, waiting } from "./link/outbox.js";
import { mayAct } from "./link/session.js";
import { agencyOf, byName, called } from "./words.js";

export class Scene {
  /** With `at`, it is a moment of the past, on which nothing can be reported. */
  constructor(board, picture, at = null) {
    this.board = board;
    this.incident = board.incident;
    this.profile = picture.profiles[board.profile?.version];
    this.now = at ?? now();
    this.unsent = at ? [] : waiting().filter((entry) => entry.incident === board.incident);
    this.ownMaydays = at ? [] : ownMaydays(picture).filter((mayday) => mayday.incident === board.incident);
    this.commands = !at && mayAct("command");
    this.dispatches = !at && mayAct("dispatcher");
  }

  get isDrill() {
    return this.board.mode === "drill";
  }

  /** Those that nobody has answered come first. */
  get maydays() {
    const own = this.ownMaydays.filter((one) => !this.board.maydays.some((other) => isSame(one, other)));
    const open = [...own, ...this.board.maydays.filter((mayday) => mayday.status !== "terminated")];
    return open.sort((a, b) => Boolean(a.acknowledged_at) - Boolean(b.acknowledged_at));
  }

  /** On scene, with those whose check-in is still waiting to be sent. */
  get crews() {
    const crews = new Map(this.board.units.map((crew) => [crew.unit, crew]));
    for (const { data } of this.unsent.filter((entry) => entry.type === "unit.checked_in" && isHeldUp(entry))) {
      const crew = { unit: data.unit, count: data.count ?? 0, members: [], checked_in: true, isUnsent: true };
      if (!crews.has(data.unit)) crews.set(data.unit, crew);
    }
    return [...crews.values()].sort((a, b) => byName(a.unit, b.unit));
  }

  crew(unit) {
    this.byUnit ??= new Map(this.crews.map((crew) => [crew.unit, crew]));
    return this.byUnit.get(unit);
  }

  maydaysOf(unit) {
    return this.maydays.filter((mayday) => mayday.unit === unit || mayday.candidates.includes(unit));
  }

  called(name) {
    return called(name, this.incident);
  }

  /** A unit as it was typed, in the form that the server stores. */
  unitNamed(typed, agency = agencyOf(this.incident)) {
    const parts = typed.split(":").map((part) => part.trim().replace(/\s+/g, " "));
    return parts.length > 1
      ? `${parts.shift().toLowerCase()}:${parts.join(":").toUpperCase()}`
      : `${agency}:${parts[0].toUpperCase()}`;
  }

  report(type, data) {
    enter(this.incident, type, data);
  }
}

export function reportOn(mayday, type, data = {}) {
  if (mayday.entry) enter(mayday.incident, type, data, { about: mayday.entry.id });
  else enter(mayday.incident, type, { ...data, mayday: mayday.mayday });
}

export const unsentOn = (mayday) =>
  waiting().filter((entry) =>
    mayday.entry
      ? entry.about === mayday.entry.id
      : entry.incident === mayday.incident && entry.data.mayday === mayday.mayday,
  );

/** Maydays called from this browser that the picture cannot hold yet: not sent, or sent after it was asked for. */
export function ownMaydays(picture) {
  const isNews = (entry) =>
    !entry.sent || (picture ? entry.sent.at >= picture.askedAt : Date.now() - entry.sent.at < 60_000);
  return entries()
    .filter((entry) => isMayday(entry) && !entry.sent?.hasEnded && isNews(entry))
    .map((entry) => ({
      entry,
      incident: entry.sent?.incident ?? entry.incident,
      mayday: entry.sent?.mayday,
      declared_at: entry.at,
      candidates: [],
      last_known: {},
      unparsed: {},
      ...entry.data,
    }));
}

/** With the LUNAR that has been entered and not sent. `isNamed` is whether the server knows the member. */
export function withUnsent(mayday) {
  const added = Object.assign(
    {},
    ...unsentOn(mayday)
      .filter((entry) => entry.type === "mayday.updated")
      .map((entry) => entry.data),
  );
  return { ...mayday, ...added, isNamed: Boolean(mayday.member) };
}

const isSame = (own, known) =>
  own.mayday
    ? own.mayday === known.mayday
    : !known.ended_at && Date.parse(known.declared_at) === own.declared_at && !isHeldUp(own.entry);
