// Keeps what was entered on a sheet that has not been submitted, so that a second mayday or a reload does not lose it.

import { keysUnder, load, remove, save } from "../shared/storage.js";

/** @typedef {{name: string, value: string, checked: boolean}} DraftField */

const KEPT_MS = 30 * 60_000;

/** Returns the fields that the user has touched, in the order touched. @param {string} key @returns {DraftField[]} */
function fieldsOf(key) {
  const draft = load(`draft/${key}`);
  return draft && Math.abs(Date.now() - draft.at) < KEPT_MS ? draft.fields : [];
}

/** @param {string} key */
export const hasDraft = (key) => fieldsOf(key).length > 0;

/** @param {string} key */
export const discardDraft = (key) => remove(`draft/${key}`);

/** @param {string} key @param {HTMLInputElement} input */
export function keepInDraft(key, { name, value, checked, type }) {
  const others = fieldsOf(key).filter((field) => field.name !== name || (type === "checkbox" && field.value !== value));
  save(`draft/${key}`, { at: Date.now(), fields: [...others, { name, value, checked }] });
  for (const stored of keysUnder("draft/")) if (!hasDraft(stored.slice("draft/".length))) remove(stored);
}

/** @param {string} key @param {HTMLElement} form */
export function restoreDraft(key, form) {
  for (const { name, value, checked } of fieldsOf(key)) {
    for (const input of form.querySelectorAll("input")) {
      const isChoice = input.type === "radio" || input.type === "checkbox";
      if (input.name !== name || (isChoice && input.value !== value)) continue;
      Object.assign(input, isChoice ? { checked } : { value });
      input.dispatchEvent(new Event("change"));
    }
  }
}
