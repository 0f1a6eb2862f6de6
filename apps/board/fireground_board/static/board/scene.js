// A scene is one incident as this browser knows it: the server's board, together with the reports not yet sent.

import { now } from "../shared/clock.js";
import { canActAs } from "../shared/session.js";
import { compareNames, shortName } from "../shared/wording.js";
import { isSameMayday, localMaydays } from "./api/local-maydays.js";
import { enqueue, isDelayed, unsentEntries } from "./api/outbox.js";

/** @import { Crew, Mayday, Snapshot, Subject } from "./types.js" */

export class Scene {
  /**
   * @param {Api.Board} board @param {Snapshot} snapshot
   * @param {Subject[]} subjects Handed in, so that one subject can show the others' buttons without importing them.
   * @param {number | null} replayAt A past moment to show. Nothing can be reported on such a scene.
   */
  constructor(board, snapshot, subjects, replayAt = null) {
    this.board = board;
    this.subjects = subjects;
    this.incident = board.incident;
    this.isDrill = board.mode === "drill";
    this.profile = board.profile && snapshot.profiles[board.profile.version];
    this.now = replayAt ?? now();
    this.canCommand = !replayAt && canActAs("command");
    this.canDispatch = !replayAt && canActAs("dispatcher");
    this.unsent = replayAt ? [] : unsentEntries().filter((entry) => entry.incident === board.incident);
    const local = replayAt ? [] : localMaydays(snapshot).filter((mayday) => mayday.incident === board.incident);
    /** The open maydays, with the unacknowledged ones first. @type {Mayday[]} */
    this.maydays = [
      ...local.filter((mayday) => !board.maydays.some((known) => isSameMayday(mayday, known))),
      ...board.maydays.filter((mayday) => mayday.status !== "terminated"),
    ].sort((a, b) => Number(Boolean(a.acknowledged_at)) - Number(Boolean(b.acknowledged_at)));
    /** @type {Map<string, Crew>} */
    this.crewsByUnit = new Map(board.units.map((crew) => [crew.unit, crew]));
    for (const { data } of this.unsent.filter((entry) => entry.type === "unit.checked_in" && isDelayed(entry))) {
      const crew = { unit: data.unit, count: data.count ?? 0, members: [], checked_in: true, isUnsent: true };
      if (!this.crewsByUnit.has(crew.unit)) this.crewsByUnit.set(crew.unit, crew);
    }
    /** The crews on scene in order of name, including those whose check-in is waiting to be sent. */
    this.crews = [...this.crewsByUnit.values()].sort((a, b) => compareNames(a.unit, b.unit));
  }

  /** @param {string | null | undefined} unit */
  crew(unit) {
    return unit ? this.crewsByUnit.get(unit) : undefined;
  }

  /** Returns the open maydays that are, or may be, this unit's. @param {string} unit */
  maydaysOf(unit) {
    return this.maydays.filter((mayday) => mayday.unit === unit || mayday.candidates.includes(unit));
  }

  /** @param {string} id A unit or a member. */
  shortName(id) {
    return shortName(id, this.incident);
  }

  /**
   * Puts a report about this incident in the outbox.
   * @template {Api.ReportType} Type @param {Type} type @param {Api.ReportData<Type>} data
   */
  report(type, data) {
    enqueue(this.incident, type, data);
  }
}
