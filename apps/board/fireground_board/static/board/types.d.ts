// The shapes that the board's modules pass to each other. The API's own shapes are under `Api`.

import type { ApiError } from "../shared/api.js";
import type { Child } from "../shared/dom.js";
import type { Scene } from "./scene.js";

export type { Child, Scene };

/** What one subject, such as PAR or air, adds to the parts of the board that all subjects share. */
export interface Subject {
  /** Buttons in the footer of command's board. */
  footerButtons?: (scene: Scene) => Child;
  /** Buttons under "Other" on the sheet that opens when a crew is tapped. */
  crewButtons?: (scene: Scene, crew: Crew) => Child;
  /** The one button at the right of a crew's card. The first subject that has one gets the place. */
  cardButton?: (scene: Scene, crew: Crew) => Child;
  /** Buttons under an incident's name on Dispatch. */
  dispatchButtons?: (scene: Scene) => Child;
  /** The button that answers an alert, by the alert's kind. */
  alertButtons?: Record<string, (scene: Scene, alert: Api.BoardAlert) => Child>;
  /** Buttons on the Orders sheet, by the heading that they stand under. */
  orderButtons?: (scene: Scene) => Record<string, Child>;
  /** The checklist button for a task that an event fulfils, by the event's type. Other tasks get "Done". */
  taskButtons?: { [Type in Api.Event["type"]]?: TaskButtonFactory };
  /** Strips under the header, which stay in sight however far the board is scrolled. */
  strips?: (scene: Scene, view: View) => Child;
  /** Panels above the list of alerts, on command's board and on Dispatch. */
  panels?: (scene: Scene) => Child;
  /** Where each kind of alert stands in the list, lowest first. A kind that no subject ranks gets 100. */
  alertRanks?: Record<string, number>;
  /** Kinds of alert that the subject shows by itself, and that the list therefore leaves out. */
  unlistedAlerts?: string[];
}

/** `condition` is what the profile asks of the event, such as `{assignment: "rit"}`. Null falls back to "Done". */
export type TaskButtonFactory = (
  scene: Scene,
  task: Api.BoardTask,
  condition: Record<string, unknown>,
) => { label: string; onPress: () => void } | null;

export type View = "incidents" | "dispatch" | "command" | "crew" | "review";

/** Everything that one redraw is worked out from. */
export interface PageState {
  view: View;
  incident: string | null;
  link: LinkStatus;
  snapshot: Snapshot | null;
  /** Every incident on the screen: one on Command and Review, and all the open ones on Dispatch. */
  scenes: Scene[];
  /** The other incidents with a real call for help that this user is told of. */
  elsewhere: Scene[];
  /** The incident that the address names. */
  scene: Scene | null;
}

export interface LinkStatus {
  state: "live" | "connecting" | "down";
  error?: ApiError;
}

/** What the server last said for one screen. It is stored in the browser, so its fields keep their names. */
export interface Snapshot {
  boards: Api.Board[];
  /** The boards of other incidents that have a real call for help, if this user is to be told of them. */
  elsewhere?: Api.Board[];
  /** The boards' profiles, by version. */
  profiles: Record<string, Api.Profile>;
  /** Incidents with an open mayday or an unresolved emergency button. */
  emergencies: Api.Listed[];
  /** `open` and `closed` are fetched only for Incidents and Dispatch. */
  open?: Api.Listed[];
  closed?: Api.Listed[];
  /** The services or timers that have stopped working. */
  stalled: string[];
  /** When the fetch began, by the tablet's clock. */
  askedAt: number;
  /** When the live feed last showed that nothing had changed since, by the tablet's clock. */
  confirmedAt?: number;
  /** When it was last known to be up to date, by the server's clock. */
  takenAt: number;
}

/** A report in the outbox. It is stored in the browser, so its fields keep their names. */
export interface OutboxEntry {
  id: string;
  /** Its place in the order of entry. */
  order: number;
  /** Null for a mayday that the server must find an incident for. */
  incident: string | null;
  agency: string | null;
  /** The name of the key or person that entered it, which may not be the one that sends it. */
  author?: string;
  type: Api.ReportType;
  // biome-ignore lint/suspicious/noExplicitAny: the fields are checked against the type when the report is entered.
  data: Record<string, any>;
  /** The id of the entry whose mayday this report is about, if that mayday had no number yet. */
  about: string | null;
  /** When it happened, by the server's clock. */
  at: number;
  /** When it was entered, by the tablet's clock. */
  enteredAt: number;
  /** Until this time, by the tablet's clock, a mayday waits for the user to choose its incident. */
  heldUntil?: number;
  /** The user has undone it. The server may have it already, so it is still sent, and then taken back. */
  isUndone?: boolean;
  /** Why the last attempt failed. It will be tried again. */
  failed?: string;
  /** Why the server refused it. It waits for the user. */
  refused?: string | null;
  /** Where the server recorded it. Only a mayday's entry is kept after it is sent. */
  sent?: { incident: string; mayday: number; at: number; hasEnded?: boolean };
}

/** A report from this browser that the server has recorded as `event`. */
export interface RecordedEntry extends Pick<OutboxEntry, "id" | "incident" | "type" | "data" | "at"> {
  event: string;
}

export type Crew = Api.BoardUnit;

/** A mayday from the server's board, or a local one: called from this browser and not on that board yet. */
export interface Mayday extends Partial<Omit<Api.BoardMayday, "incident" | "declared_at" | "last_known">> {
  incident: string | null;
  declared_at: string | number;
  candidates: string[];
  last_known: Partial<Api.LastKnown>;
  /** The outbox entry of a local mayday. */
  entry?: OutboxEntry;
  /** A report that this drill's mayday is real is waiting to be sent. */
  real?: boolean;
  /** The server knows which member it is. */
  isIdentified?: boolean;
}

/** The PAR under way. One that was started while the link was down has no number yet. */
export interface OpenPar extends Omit<Api.BoardPar, "par" | "started_at"> {
  par?: number;
  started_at: string | number;
  /** The reports that have been entered during it and are still in the outbox. */
  unsent: OutboxEntry[];
}
