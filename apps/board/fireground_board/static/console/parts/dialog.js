// Every form that changes something opens in a dialog. If the server refuses it, the dialog stays open, with the
// reason and everything that was entered.

import { button, h } from "../../shared/dom.js";
import { formValues, submitButton } from "../../shared/forms.js";
import { refresh } from "../route.js";
import { announce, problem } from "./page.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Child } from "../types.js" */

/**
 * `submit` can return a sentence that says what was done.
 * @param {string} title @param {string} label
 * @param {(values: FormValues, form: HTMLFormElement) => Promise<string | void>} submit @param {Child[]} fields
 */
export function openForm(title, label, submit, ...fields) {
  const failure = h("div", { hidden: true });
  let isSubmitting = false;
  /** @param {SubmitEvent} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    if (isSubmitting) return;
    isSubmitting = true;
    failure.replaceChildren();
    try {
      const done = await submit(formValues(event), /** @type {HTMLFormElement} */ (event.target));
      dialog.close();
      if (done) announce(done);
      refresh();
    } catch (error) {
      failure.hidden = false;
      failure.replaceChildren(problem(error));
      failure.scrollIntoView({ block: "nearest" });
    }
    isSubmitting = false;
  };
  const buttons = h(
    "div.row",
    submitButton(label),
    button("Cancel", () => dialog.close()),
  );
  const dialog = openDialog(title, h("form.fields", { onsubmit, autocomplete: "off" }, fields, failure, buttons));
  // One stray Escape must not throw away a review's findings. A second one does.
  const keepOpenOnce = () => dialog.addEventListener("cancel", (event) => event.preventDefault(), { once: true });
  dialog.addEventListener("input", keepOpenOnce, { once: true });
}

/**
 * Asks before something that cannot be undone.
 * @param {string} title @param {string} warning @param {string} label @param {() => Promise<string | void>} act
 */
export const confirmFirst = (title, warning, label, act) => openForm(title, label, act, h("p", warning));

/** Shows something until the user closes it. @param {string} title @param {Child[]} children */
export function showDialog(title, ...children) {
  const dialog = openDialog(
    title,
    children,
    h(
      "div.row",
      button("Done", () => dialog.close(), ".main"),
    ),
  );
  dialog.addEventListener("close", refresh);
  return dialog;
}

/** Shows a secret that the server will not give again. @param {string} title @param {string} secret */
export const showSecret = (title, secret) =>
  showDialog(title, h("p", "Copy it now. It cannot be shown again."), h("code.secret", secret));

/** @param {string} title @param {Child[]} children */
function openDialog(title, ...children) {
  const content = h("div.stack", h("h2", title), children);
  const dialog = /** @type {HTMLDialogElement} */ (h("dialog", { "aria-label": title }, content));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
