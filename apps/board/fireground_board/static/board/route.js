// The address names what is on the screen, so that a reload or a bookmark comes back to the same place.

/** @import { View } from "./types.js" */

/** @returns {{view: View, incident: string | null}} */
export function route() {
  const [, view, incident] = location.hash.split("/");
  if ((view === "command" || view === "review") && incident) return { view, incident: decode(incident) };
  return { view: view === "dispatch" ? view : "incidents", incident: null };
}

/** @param {View} view @param {string | null} [incident] */
export const addressOf = (view, incident) =>
  `#/${view}${incident ? `/${encodeURIComponent(incident).replace("%3A", ":")}` : ""}`;

/** @param {View} view @param {string | null} [incident] */
export const navigate = (view, incident) => location.assign(addressOf(view, incident));

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
