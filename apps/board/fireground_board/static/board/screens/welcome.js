// The welcome screens: sign in with a key and, on a new server, create the first agency.

import { asApiError, request } from "../../shared/api.js";
import { notifyChanged, notifyServerChanged } from "../../shared/changes.js";
import { button, h } from "../../shared/dom.js";
import { chips, formValues, group, submitButton, textField } from "../../shared/forms.js";
import { agencies, session, updateSession } from "../../shared/session.js";
import { keyIn } from "../../shared/sign-in.js";
import { toSlug } from "../../shared/wording.js";
import { hasProvider, isPairingCode, pair, signInAsPerson, signOut, useKey } from "../account.js";
import { startDrill } from "../drill/player.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Child } from "../types.js" */

/** @type {string | null} */
let problem = null;
/** @type {Api.ProfileSummary[] | undefined} */
let profiles;
let isSubmitting = false;

export const needsWelcome = () => !agencies().length;
export const welcomeScreen = () => (session() ? firstAgencyForm() : signInForm());

/** Fetches the key's roles and agencies again, since they may have changed after it was pasted. */
export async function refreshSession() {
  const key = session()?.key;
  /** @type {Api.Me} */
  const { name, roles, agencies } = await request("/v1/me", { key, agency: null });
  if (session()?.key === key) updateSession({ name, roles, agencies });
}

function signInForm() {
  return welcomeForm(
    "fireground",
    signIn,
    hasProvider() && h("div.row", button("Sign in as yourself", signInAsPerson, ".main")),
    h("p", "Paste your key, or type a pairing code. A new server prints its admin key when it first starts."),
    h(
      "div.row",
      textField("Key", "key", { type: "password", required: true, autofocus: true, autocomplete: "off" }),
      submitButton("Sign in"),
    ),
    h("p.quiet", "This browser keeps the key until you sign out. The board aids the radio and never replaces it."),
    h("p", h("a.tab", { href: "/console" }, "Set-up, reviews, training and peer support are in the console →")),
  );
}

/** @param {FormValues} values */
const signIn = async ({ key = "" }) => (isPairingCode(key) ? pair(key) : useKey(keyIn(key)));

function firstAgencyForm() {
  if (!profiles) fetchProfiles();
  const options = profiles?.map(({ name, title }) => [name, title]) ?? [];
  return welcomeForm(
    "Your agency",
    createAgency,
    h("div.row", textField("Name", "name", { required: true, value: "Metro Fire" })),
    group("Its mayday procedure", chips("profile", options, profiles?.[0]?.name, { required: true })),
    h("div.row", textField("Channels that dispatch may assign", "channels", { value: "TAC2, TAC3, TAC4" })),
    h(
      "div.row",
      submitButton("Start the practice drill", ".main", { name: "withDrill", value: "yes" }),
      submitButton("Only make the agency", ""),
      button("Sign out", signOut),
    ),
  );
}

async function fetchProfiles() {
  profiles = [];
  try {
    profiles = (await request("/v1/profiles")).profiles;
  } catch (error) {
    problem = `${asApiError(error).message}; reload to try again`;
  }
  notifyChanged();
}

/** @param {FormValues} values */
async function createAgency({ name, profile, channels = "", withDrill }) {
  const slug = toSlug(name);
  /** @type {Api.AgencySettings} */
  const body = {
    name,
    profile,
    channels: channels.split(",").flatMap((channel) => channel.trim() || []),
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
  // Someone may have created the agency since this page was opened, and a PUT would replace its settings.
  /** @type {Api.Me} */
  const { agencies } = await request("/v1/me");
  if (!agencies.some(({ agency }) => agency === slug)) await request(`/v1/agencies/${slug}`, { method: "PUT", body });
  if (withDrill) await startDrill(slug);
  await refreshSession();
}

/**
 * Builds a form that shows the message of any error that `onSubmit` throws.
 * @param {string} title @param {(values: FormValues) => Promise<void>} onSubmit @param {Child[]} children
 */
function welcomeForm(title, onSubmit, ...children) {
  /** @param {SubmitEvent} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    if (isSubmitting) return;
    isSubmitting = true;
    problem = await onSubmit(formValues(event)).then(
      () => null,
      (error) => error.message,
    );
    isSubmitting = false;
    notifyServerChanged();
    notifyChanged();
  };
  const error = problem && h("p.unsent", { role: "alert" }, problem);
  return h("form.welcome", { key: title, onsubmit }, h("h1", title), children, error);
}
