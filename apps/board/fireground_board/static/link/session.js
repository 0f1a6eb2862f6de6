// The key, and whom it acts for.

import { forget, keep, kept, namesUnder } from "./storage.js";

/** `{key, name, roles, agencies, chosen}`, or null. */
export const session = () => kept("session");
export const amend = (changes) => keep("session", { ...session(), ...changes });
export const mayAct = (...roles) => ["cad", ...roles].some((role) => session()?.roles.includes(role));

/** Null while a key for several agencies looks at them all. */
export function soleAgency() {
  const { chosen, agencies } = session();
  return chosen ?? (agencies.length === 1 ? agencies[0].agency : null);
}

/** The outbox stays: what was entered is sent with the next key. */
export function signOut() {
  for (const name of ["session", "drill", ...namesUnder("picture/"), ...namesUnder("roster/")]) forget(name);
  location.reload();
}
