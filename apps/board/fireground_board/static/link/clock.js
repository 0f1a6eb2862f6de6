// The server's time, whatever the tablet believes.

import { keep, kept } from "./storage.js";

let offset = kept("clock") ?? 0;

export const now = () => Date.now() + offset;

/**
 * The server read `time` between `askedAt` and now, give or take `slack`. An offset that fits is left alone, so that
 * clocks do not jitter; and a report is never stamped earlier than the board that it was entered on.
 */
export function setClock(time, askedAt, slack = 1) {
  const [least, most] = [time - Date.now(), time + slack - askedAt];
  if (offset < least || offset > most) keep("clock", (offset = least));
}
