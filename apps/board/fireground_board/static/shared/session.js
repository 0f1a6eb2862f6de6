// The signed-in key, its roles and its agencies.

import { load, remove, save, tabStorage } from "./storage.js";

/**
 * `chosen` is the agency that a key for several agencies acts for, or null for all of them.
 * `expiresAt` is set only for a person who has signed in with the identity provider.
 * @typedef {Pick<Api.Me, "name" | "roles" | "agencies"> & {key: string, chosen: string | null, expiresAt?: string}} Session
 */

let store = { load, save, remove };

/** Keeps this page's session apart from the board's, so that an admin's key never stays behind on a tablet. */
export function keepSessionInThisTab() {
  store = tabStorage;
}

/** @type {() => Session | null} */
export const session = () => store.load("session");

/** @param {Partial<Session>} changes */
export const updateSession = (changes) => store.save("session", { ...session(), ...changes });

/** @param {Session | null} next */
export const replaceSession = (next) => (next ? store.save("session", next) : store.remove("session"));

/** @param {readonly Api.Me["roles"][number][]} roles */
export const hasRole = (...roles) => Boolean(session()?.roles.some((held) => roles.includes(held)));

/** Says whether the key has the role. A `cad` key may act in either. @param {"command" | "dispatcher"} role */
export const canActAs = (role) => hasRole(role, "cad");

/** Says whether the key is a crew officer's and nothing more. Such a key gets the crew's view only. */
export const isCrewKey = () => String(session()?.roles) === "crew";

export const agencies = () => session()?.agencies ?? [];

/** Returns the agency that the key acts for, or null while a key for several agencies has not chosen. */
export const currentAgency = () => session()?.chosen ?? (agencies().length === 1 ? agencies()[0].agency : null);
