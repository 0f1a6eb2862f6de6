// From a key, through a first agency, to the practice drill.

import { button, h } from "../dom.js";
import { startDrill } from "../drill.js";
import { ask } from "../link/api.js";
import { amend, session, signOut } from "../link/session.js";
import { changed, keep } from "../link/storage.js";
import { chips, field, group, submit, valuesOf } from "../sheets/sheet.js";

const READERS = ["cad", "command", "dispatcher", "analyst", "admin"];
let [problem, profiles, isBusy] = [null, null, false];

export const needsWelcome = () => !session()?.agencies.length;
export const welcome = () => (session() ? firstAgency() : signIn());

/** Roles and agencies may have changed since the key was pasted. */
export async function askWhoIAm() {
  const { name, roles, agencies } = await ask("/v1/me", { agency: null });
  amend({ name, roles, agencies });
}

function form(title, work, ...children) {
  const onsubmit = async (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    problem = await work(valuesOf(event.target, event.submitter)).then(
      () => null,
      (trouble) => trouble.message,
    );
    isBusy = false;
    dispatchEvent(new Event("reported"));
    changed();
  };
  return h(
    "form.welcome",
    { key: title, onsubmit },
    h("h1", title),
    children,
    problem && h("p.unsent", { role: "alert" }, problem),
  );
}

function signIn() {
  const check = async ({ key: pasted = "" }) => {
    // The whole line that the server printed will do.
    const key = pasted.replace(/^(export\s+)?FIREGROUND_KEY=|^Bearer\s+/, "");
    if (!/^[ -~]+$/.test(key)) throw new Error("That is not a key: it has characters that no key has.");
    const { name, roles, agencies } = await ask("/v1/me", { key });
    if (!roles.some((role) => READERS.includes(role)))
      throw new Error(`A ${roles.join(", ")} key cannot read a board.`);
    keep("session", { key, name, roles, agencies, chosen: null });
  };
  return form(
    "fireground",
    check,
    h("p", "Paste your key. On a new server, that is the admin key that it printed when it first started."),
    h(
      "div.row",
      field("Key", "key", { type: "password", required: true, autofocus: true, autocomplete: "off" }),
      submit("Sign in"),
    ),
    h("p.quiet", "This browser keeps the key until you sign out. The board aids the radio and never replaces it."),
  );
}

function firstAgency() {
  if (!profiles) {
    profiles = [];
    const failed = (trouble) => (problem = `${trouble.message}; reload to try again`);
    ask("/v1/profiles")
      .then((found) => (profiles = found.profiles), failed)
      .finally(changed);
  }
  const make = async ({ name, profile, channels = "", then }) => {
    const slug =
      name
        ?.normalize("NFKD")
        .toLowerCase()
        .replace(/\p{M}/gu, "")
        .match(/[a-z0-9]+/g)
        ?.join("-")
        .slice(0, 63) ?? "agency";
    const pool = channels
      .split(",")
      .map((one) => one.trim())
      .filter(Boolean);
    const body = { name, profile, channels: pool, timezone: Intl.DateTimeFormat().resolvedOptions().timeZone };
    // Someone may have made it since this page was opened, and a PUT would replace its settings.
    const { agencies } = await ask("/v1/me");
    if (!agencies.some((one) => one.agency === slug)) await ask(`/v1/agencies/${slug}`, { method: "PUT", body });
    if (then === "drill") await startDrill(slug);
    await askWhoIAm();
  };
  return form(
    "Your agency",
    make,
    h("div.row", field("Name", "name", { required: true, value: "Metro Fire" })),
    group(
      "Its mayday procedure",
      chips(
        "profile",
        profiles.map((one) => [one.name, one.title]),
        profiles[0]?.name,
        { required: true },
      ),
    ),
    h("div.row", field("Channels that dispatch may assign", "channels", { value: "TAC2, TAC3, TAC4" })),
    h(
      "div.row",
      submit("Start the practice drill", "then", "drill"),
      submit("Only make the agency", "then", "list", ""),
      button("Sign out", signOut),
    ),
  );
}
