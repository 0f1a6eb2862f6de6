// A sheet is a form that covers the view. It never covers the warnings above or the MAYDAY button below.

import { button, byId, h } from "../shared/dom.js";
import { formValues, submitButton } from "../shared/forms.js";
import { discardDraft, hasDraft, keepInDraft, restoreDraft } from "./drafts.js";
import { controlsIn, ignoreTapsBriefly } from "./steady.js";

/** @import { FieldEvent } from "../shared/dom.js" */
/** @import { FormValues } from "../shared/forms.js" */
/** @import { Child } from "./types.js" */

const container = byId("sheet");
/** @type {Element | null} */
let focusedBefore = null;
let isInUse = false;

/**
 * Opens a sheet in place of any that is open. Submitting it closes it and then calls `onSubmit`. What the user enters
 * is kept until they submit or cancel, under the address and the title, or else under `draft`. A `draft` of null
 * keeps nothing.
 * @param {string | {title: string, draft: string | null}} name
 * @param {((values: FormValues) => void) | null} onSubmit @param {Child[]} children
 */
export function openSheet(name, onSubmit, ...children) {
  const { title, draft } = typeof name === "string" ? { title: name, draft: `${location.hash} ${name}` } : name;
  const finish = () => {
    if (draft) discardDraft(draft);
    closeSheet();
  };
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    finish();
    onSubmit?.(formValues(event));
  };
  /** @param {FieldEvent} event */
  const oninput = (event) => {
    isInUse = true;
    if (draft) keepInDraft(draft, event.target);
  };
  const kept = draft && hasDraft(draft) && h("span.flag", "Kept from before, and not saved yet");
  const form = h(
    "form",
    { role: "dialog", "aria-label": title, tabindex: -1, autocomplete: "off", onsubmit, oninput },
    h("div.head", h("h2", title), kept, button("Cancel", finish)),
    children,
  );
  if (draft) restoreDraft(draft, form);
  // Enter presses a form's first submit button. Where there are several answers, a disabled one stops it choosing.
  if (form.querySelectorAll("[type=submit]").length > 1)
    form.prepend(h("button", { type: "submit", disabled: true, hidden: true }));
  focusedBefore = document.activeElement;
  isInUse = false;
  container.replaceChildren(form);
  setOpen(true);
  container.scrollTo(0, 0);
  form.querySelectorAll("button.danger").forEach(ignoreTapsBriefly);
  /** @type {HTMLElement} */ (form.querySelector("[autofocus]") ?? form).focus();
}

export function closeSheet() {
  if (container.hidden) return;
  setOpen(false);
  if (focusedBefore instanceof HTMLElement) focusedBefore.focus({ preventScroll: true });
}

/** Closes the sheet to show something urgent, unless the user has begun to fill it in. */
export function closeUntouchedSheet() {
  if (isInUse || container.hidden) return;
  closeSheet();
  controlsIn(byId("view")).forEach(ignoreTapsBriefly);
}

/**
 * Builds a button that closes the sheet and acts at once, without submitting the form.
 * @param {string} label @param {() => unknown} onPress
 */
export function sheetButton(label, onPress, style = "") {
  const closeAndAct = () => {
    closeSheet();
    onPress();
  };
  return button(label, closeAndAct, style);
}

/**
 * Asks before acting. The question stays open even when a new mayday arrives: otherwise a user who was about to
 * confirm a mayday could take the new one for their own.
 * @param {string} title @param {string} warning @param {string} label @param {() => void} onConfirm
 */
export function confirmFirst(title, warning, label, onConfirm) {
  openSheet(title, onConfirm, h("p.large", warning), h("div.row", submitButton(label, ".danger.large")));
  keepSheetOpen();
}

/** Keeps the open sheet in place even when a new mayday arrives. */
export function keepSheetOpen() {
  isInUse = true;
}

/** @param {boolean} isOpen */
function setOpen(isOpen) {
  container.hidden = !isOpen;
  byId("view").inert = isOpen;
}
