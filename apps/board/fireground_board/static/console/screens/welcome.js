// Signing in to the console, with a key or as a person.

import { button, h } from "../../shared/dom.js";
import { formValues, submitButton, textField } from "../../shared/forms.js";
import { replaceSession } from "../../shared/session.js";
import { describeKey, fetchHasProvider, finishSignIn, keyIn, sessionFor, startSignIn } from "../../shared/sign-in.js";
import { problem } from "../parts/page.js";
import { refresh } from "../route.js";

/** The keys of a person whose roles differ by agency, until they choose one. @type {Api.PersonalKey[]} */
let choices = [];
/** @type {unknown} */
let signInFailure;

/** Finishes a sign-in if the identity provider has just sent the browser back. */
export async function resumeSession() {
  try {
    const keys = await finishSignIn();
    if (keys.length === 1) await use(keys[0]);
    else choices = keys;
  } catch (error) {
    signInFailure = error;
  }
}

/** @param {string} [reason] Why the last session ended. */
export async function welcomeScreen(reason) {
  const earlier = reason ? new Error(reason) : signInFailure;
  signInFailure = undefined;
  const failure = h("div", Boolean(earlier) && problem(earlier));
  /** @param {() => Promise<unknown>} signIn */
  const attempt = (signIn) => signIn().then(refresh, (error) => failure.replaceChildren(problem(error)));
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(async () => use({ key: keyIn(formValues(event).key) }));
  };
  const hasProvider = await fetchHasProvider().catch(() => false);
  const keyField = textField("Key", "key", { type: "password", required: true, autofocus: !hasProvider });
  return h(
    "section.panel.welcome",
    h("h1", { tabindex: -1 }, "fireground console"),
    choices.length > 0 && h("p", `The roles of ${choices[0].name} differ by agency. Choose one:`),
    choices.map((key) => button(describeKey(key), () => attempt(() => use(key)), ".main")),
    hasProvider &&
      !choices.length &&
      button("Sign in as yourself", () => attempt(() => startSignIn("console")), ".main"),
    h("form.row", { onsubmit, autocomplete: "off" }, keyField, submitButton("Sign in", hasProvider ? "" : ".main")),
    failure,
    h("p.quiet", "A new server prints its admin key when it first starts. This tab keeps the key until it is closed."),
  );
}

/** @param {{key: string, expires_at?: string}} issued */
async function use(issued) {
  const next = await sessionFor(issued);
  choices = [];
  replaceSession({ ...next, chosen: next.agencies.at(0)?.agency ?? null });
}
