// Folds away the end of a long list, so that the list cannot push the crews off the screen.

import { notifyChanged } from "../../shared/changes.js";
import { h } from "../../shared/dom.js";

/** @import { Child } from "../types.js" */

/** @type {Set<string>} */
const unfolded = new Set();

/** @param {string} key Remembers across redraws whether it is open. @param {string} label @param {Child} content */
export function fold(key, label, content) {
  /** @param {Event} event */
  const onclick = (event) => {
    event.preventDefault();
    if (!unfolded.delete(key)) unfolded.add(key);
    notifyChanged();
  };
  return h("details", { open: unfolded.has(key) }, h("summary", { onclick }, label), content);
}
