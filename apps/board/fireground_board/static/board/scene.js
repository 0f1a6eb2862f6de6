// A scene is one incident as this browser knows it: the server's board, together with the reports not yet sent.

import { now } from "../shared/clock.js";
import { canActAs } from "../shared/session.js";
import { compareNames, shortName } from "../shared/wording.js";
import { isSameMayday, localMaydays, withUnsentDetails } from "./api/local-maydays.js";
import { enqueue, isDelayed, unsentEntries } from "./api/outbox.js";
import { withUnsentReports } from "./api/unsent-board.js";
import { ownUnit, route } from "./route.js";

/** @import { Crew, Mayday, Snapshot, Subject } from "./types.js" */

/** The fields that the first released server did not send. A snapshot stored by its board lacks them. */
const ADDED_FIELDS = { doubts: [], closed_zones: [], unplaced_buttons: [], requests: [], silent_feeds: [] };

export class Scene {
  /**
   * @param {Api.Board} board @param {Snapshot} snapshot
   * @param {Subject[]} subjects Handed in, so that one subject can show the others' buttons without importing them.
   * @param {number | null} replayAt A past moment to show. Nothing can be reported on such a scene.
   */
  constructor(board, snapshot, subjects, replayAt = null) {
    const { view } = route();
    this.subjects = subjects;
    this.incident = board.incident;
    this.isDrill = board.mode === "drill";
    this.profile = (board.profile && snapshot.profiles[board.profile.version]) ?? null;
    this.now = replayAt ?? now();
    this.isReplay = replayAt !== null;
    // Command's buttons appear only on command's board, whatever the key may do.
    this.canCommand = view === "command" && canActAs("command");
    this.canDispatch = (view === "command" || view === "dispatch") && canActAs("dispatcher");
    /** On the crew's view, the unit that the officer has chosen. */
    this.ownUnit = view === "crew" ? ownUnit() : null;
    this.unsent = replayAt
      ? []
      : unsentEntries().filter((entry) => entry.incident === board.incident && !entry.isUndone);
    this.board = withUnsentReports({ ...ADDED_FIELDS, ...board }, this.unsent.filter(isDelayed), this.profile);
    const local = replayAt ? [] : localMaydays(snapshot).filter((mayday) => mayday.incident === board.incident);
    /** The open maydays, in an order that nothing done to them changes. @type {Mayday[]} */
    this.maydays = [
      ...board.maydays.filter((mayday) => mayday.status !== "terminated"),
      ...local.filter((mayday) => !board.maydays.some((known) => isSameMayday(mayday, known))),
    ].map((mayday) => (replayAt ? mayday : withUnsentDetails(mayday)));
    /** The crews on scene, in order of name. @type {Crew[]} */
    this.crews = [...this.board.units].sort((a, b) => compareNames(a.unit, b.unit));
  }

  /** @param {string | null | undefined} unit */
  crew(unit) {
    return this.crews.find((crew) => crew.unit === unit);
  }

  /** @param {string | null | undefined} id */
  member(id) {
    const everyone = [...this.crews.flatMap((crew) => crew.members), ...this.board.members];
    return id ? everyone.find((member) => member.id === id) : undefined;
  }

  /** Returns the open maydays that are, or may be, this unit's, wherever they were recorded. @param {string} unit */
  maydaysOf(unit) {
    const maydays = [...this.maydays, ...this.board.unplaced_maydays];
    return maydays.filter((mayday) => mayday.unit === unit || mayday.candidates.includes(unit));
  }

  /** Says whether anyone of this unit is in a mayday, missing or in doubt. @param {string} unit */
  isAnyoneUnaccounted(unit) {
    const { missing, doubts } = this.board;
    return this.maydaysOf(unit).length > 0 || [...missing, ...doubts].some((concern) => concern.unit === unit);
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
    return enqueue(this.incident, type, data);
  }
}
