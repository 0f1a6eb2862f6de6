// The server's time, which the page uses because the tablet's own clock may be wrong.

import { load, save } from "./storage.js";

/** @type {number} */
let offset = load("clock") ?? 0;

export const now = () => Date.now() + offset;

/**
 * Corrects the offset from a time that the server read between `requestedAt` and now, to within `precision` ms.
 * An offset that already fits is left alone, so that timers on the screen do not jitter. Otherwise the smallest offset
 * that fits is taken, which never stamps a report earlier than the board that it was entered on.
 * @param {number} serverTime @param {number} requestedAt
 */
export function syncClock(serverTime, requestedAt, precision = 1) {
  const least = serverTime - Date.now();
  const most = serverTime + precision - requestedAt;
  if (offset >= least && offset <= most) return;
  offset = least;
  save("clock", offset);
}
