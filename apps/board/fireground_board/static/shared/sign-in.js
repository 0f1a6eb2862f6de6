// The two ways to start a session: with a key that is pasted, or as a person, through the identity provider.

import { request } from "./api.js";
import { session } from "./session.js";
import { tabStorage } from "./storage.js";

/** @import { Session } from "./session.js" */

/** @type {() => Promise<boolean>} */
export const fetchHasProvider = async () => (await request("/auth/options")).has_provider;

/** Finds the key in what was pasted, which may be the whole line that the server printed. */
export function keyIn(pasted = "") {
  const key = pasted.replace(/^(export\s+)?FIREGROUND_KEY=|^Bearer\s+/, "");
  if (!/^[ -~]+$/.test(key)) throw new Error("That is not a key: it has characters that no key has.");
  return key;
}

/** Asks the server what a key is. @param {{key: string, expires_at?: string}} issued @returns {Promise<Session>} */
export async function sessionFor({ key, expires_at }) {
  /** @type {Api.Me} */
  const { name, roles, agencies } = await request("/v1/me", { key, agency: null });
  return { key, name, roles, agencies, chosen: null, expiresAt: expires_at };
}

/** Leaves for the provider's page. It throws, and stays here, if the provider is down. @param {"board" | "console"} page */
export async function startSignIn(page) {
  /** @type {Api.SignInStart} */
  const { url, ...secrets } = await request("/auth/sign-in/start", { method: "POST", body: { page } });
  tabStorage.save("sign-in", { ...secrets, page, hash: location.hash });
  location.assign(url);
}

/**
 * Finishes a sign-in if the provider has just sent the browser back, and returns the person's keys. Otherwise there
 * are none. The address is put back as it was before this function first waits.
 * @returns {Promise<Api.PersonalKey[]>}
 */
export async function finishSignIn() {
  const answer = new URLSearchParams(location.search);
  if (!answer.has("state")) return [];
  const { state, hash = "", ...body } = tabStorage.load("sign-in") ?? {};
  tabStorage.remove("sign-in");
  history.replaceState(null, "", location.pathname + hash);
  if (answer.get("state") !== state) throw new Error("This sign-in was not started in this tab. Start again.");
  if (answer.has("error"))
    throw new Error(`The provider said: ${answer.get("error_description") ?? answer.get("error")}`);
  return (await request("/auth/sign-in", { method: "POST", body: { ...body, code: answer.get("code") } })).keys;
}

/** Describes one of a person's keys, for choosing between them. @param {Api.PersonalKey} key */
export const describeKey = ({ agencies, roles }) => `${agencies.join(", ")}: ${roles.join(", ")}`;

/** Revokes a person's key. If the server cannot be reached, the key still expires by itself. */
export async function revokeSignIn() {
  if (session()?.expiresAt) await request("/v1/me/sign-in", { method: "DELETE", timeout: 2000 }).catch(() => {});
}
