// The shapes that the console's modules pass to each other. The API's own shapes are under `Api`.

import type { Child } from "../shared/dom.js";

export type { Child };

export interface Screen {
  /** The first part of the screen's address, as in `#/keys`. */
  path: string;
  title: string;
  /** The roles that see the screen. */
  roles: Api.Me["roles"];
  /** Fetches what the screen shows, and builds it. It runs again after every change that the user makes. */
  build: (place: Place) => Promise<Child>;
}

/** What follows the screen's path in the address: `#/incidents/ID?query`. */
export interface Place {
  id: string;
  query: Record<string, string>;
}
