// The signed-in key, its roles and its agencies.

import { keysUnder, load, remove, save } from "./storage.js";

/**
 * `chosen` is the agency that a key for several agencies acts for, or null for all of them.
 * @typedef {Pick<Api.Me, "name" | "roles" | "agencies"> & {key: string, chosen: string | null}} Session
 */

/** @type {() => Session | null} */
export const session = () => load("session");

/** @param {Partial<Session>} changes */
export const updateSession = (changes) => save("session", { ...session(), ...changes });

/** Says whether the key has the role. A `cad` key may act in either. @param {"command" | "dispatcher"} role */
export const canActAs = (role) => Boolean(session()?.roles.some((held) => held === role || held === "cad"));

export const agencies = () => session()?.agencies ?? [];

/** Returns the agency that the key acts for, or null while a key for several agencies has not chosen. */
export const currentAgency = () => session()?.chosen ?? (agencies().length === 1 ? agencies()[0].agency : null);

/** Forgets the key and what was fetched with it. Unsent reports stay, and are sent with the next key. */
export function signOut() {
  for (const key of ["session", "drill", ...keysUnder("picture/"), ...keysUnder("roster/")]) remove(key);
  location.reload();
}
