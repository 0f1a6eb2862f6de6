// Scrolls to an element that may not be drawn yet, such as the card of a mayday that has only just been called.

import { notifyChanged } from "../shared/changes.js";
import { byId } from "../shared/dom.js";
import { closeUntouchedSheet } from "./sheet.js";

const WAIT_MS = 3000;
/** @type {{selector: string, until: number} | null} */
let pending = null;

/** @param {string} selector */
export function scrollToWhenDrawn(selector) {
  pending = { selector, until: Date.now() + WAIT_MS };
  closeUntouchedSheet();
  notifyChanged();
}

/** Returns a selector for the element that was drawn with this `key`. @param {string} key */
export const withKey = (key) => `[data-key="${CSS.escape(key)}"]`;

/** Runs after every redraw. */
export function finishPendingScroll() {
  const element = pending && Date.now() < pending.until && byId("view").querySelector(pending.selector);
  if (!element) return;
  element.scrollIntoView({ block: "nearest" });
  pending = null;
}
