// Whose board this is. A tablet has a key of its own, from pairing. A person can sign in over it, and when that
// sign-in ends the tablet goes back to its own key, so it never needs the identity provider.

import { request } from "../shared/api.js";
import { notifyServerChanged } from "../shared/changes.js";
import { now } from "../shared/clock.js";
import { h } from "../shared/dom.js";
import { answerButtons, group, submitButton } from "../shared/forms.js";
import { replaceSession, session } from "../shared/session.js";
import {
  describeKey,
  fetchHasProvider,
  finishSignIn,
  revokeSignIn,
  sessionFor,
  startSignIn,
} from "../shared/sign-in.js";
import { keysUnder, load, remove, save } from "../shared/storage.js";
import { openSheet } from "./sheet.js";

/** @import { Session } from "../shared/session.js" */

const ROLES_THAT_READ_BOARDS = ["cad", "command", "dispatcher", "crew", "analyst", "trainer", "admin"];

/** The tablet's own session, which is put aside while a person is signed in. @type {() => Session | null} */
export const tabletSession = () => load("tablet");

/** @type {() => boolean} */
export const hasProvider = () => Boolean(load("provider"));

/** Acts on an address that the provider or a pairing link has opened. */
export function startAccount() {
  finishSignIn().then(choosePersonalKey).catch(showFailure("Not signed in"));
  fetchHasProvider().then(
    (has) => save("provider", has),
    () => {},
  );
  offerPairing();
}

/** Takes a pasted key, or a paired one, as the tablet's own. @param {string} key */
export async function useKey(key) {
  const next = await boardSessionFor({ key });
  forgetSession();
  replaceSession(next);
  notifyServerChanged();
}

/** @param {string} text */
export const isPairingCode = (text) => /^([a-z0-9]{4}[- ]?){3}$/i.test(text);

/** @param {string} code */
export async function pair(code) {
  await useKey((await request("/auth/pairing", { method: "POST", body: { code } })).key);
}

/** Asks before pairing, so that an app that previews a link does not use the code up. */
export function offerPairing() {
  const [, view, code] = location.hash.split("/");
  if (view !== "pair" || !code) return;
  history.replaceState(null, "", location.pathname);
  const current = session();
  openSheet(
    "Pair this tablet",
    () => pair(code).catch(showFailure("Not paired")),
    h("p.large", current ? `A new key will replace ${current.name}.` : "This browser will get a key of its own."),
    h("div.row", submitButton("Pair")),
  );
}

export const signInAsPerson = () => startSignIn("board").catch(showFailure("Not signed in"));

/** Goes back to the tablet's own key once a person's has expired or been refused. @param {boolean} wasRefused */
export function fallBackIfEnded(wasRefused) {
  const expiresAt = session()?.expiresAt;
  if (expiresAt && tabletSession() && (wasRefused || Date.parse(expiresAt) <= now())) returnToTabletKey();
}

/** Unsent reports stay. They are sent with the next key, and still name whoever entered them. */
export async function signOut() {
  const revoked = revokeSignIn();
  if (tabletSession()) return returnToTabletKey();
  await revoked;
  forgetSession();
  location.reload();
}

function returnToTabletKey() {
  replaceSession(tabletSession());
  remove("tablet");
  notifyServerChanged();
}

function forgetSession() {
  const fetchedOrEntered = ["picture/", "roster/", "recorded/", "draft/"].flatMap(keysUnder);
  for (const key of ["session", "tablet", "drill", ...fetchedOrEntered]) remove(key);
}

/** @param {Api.PersonalKey[]} keys */
async function choosePersonalKey(keys) {
  if (keys.length === 1) await usePersonalKey(keys[0]);
  if (keys.length < 2) return;
  const options = keys.map((key, index) => [String(index), describeKey(key)]);
  openSheet(
    `Sign in as ${keys[0].name}`,
    ({ index }) => usePersonalKey(keys[Number(index)]).catch(showFailure("Not signed in")),
    group("Your roles differ by agency. Choose one", answerButtons("index", options)),
  );
}

/** @param {Api.PersonalKey} key */
async function usePersonalKey(key) {
  const next = await boardSessionFor(key);
  const current = session();
  if (current && !current.expiresAt) save("tablet", current);
  replaceSession(next);
  notifyServerChanged();
}

/** @param {{key: string, expires_at?: string}} issued */
async function boardSessionFor(issued) {
  const next = await sessionFor(issued);
  if (next.roles.some((role) => ROLES_THAT_READ_BOARDS.includes(role))) return next;
  throw new Error(`A ${next.roles.join(", ")} key cannot read a board. Its work is at /console.`);
}

/** @param {string} title */
const showFailure = (title) => (/** @type {Error} */ error) =>
  openSheet(title, null, h("p.large", { role: "alert" }, error.message));
