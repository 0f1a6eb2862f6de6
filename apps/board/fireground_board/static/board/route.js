// The address names what is on the screen, so that a reload or a bookmark comes back to the same place.

import { isCrewKey } from "../shared/session.js";
import { load, save } from "../shared/storage.js";

/** @import { View } from "./types.js" */

/** @returns {{view: View, incident: string | null}} */
export function route() {
  const [, view, incident] = location.hash.split("/");
  if ((view === "command" || view === "review" || view === "crew") && incident)
    return { view: isCrewKey() ? "crew" : view, incident: decode(incident) };
  return { view: view === "dispatch" && !isCrewKey() ? view : "incidents", incident: null };
}

/**
 * Returns the unit that a crew officer has chosen at the open incident. They choose again at each incident, since they
 * may ride another unit by then.
 * @returns {string | null}
 */
export function ownUnit() {
  const chosen = load("own-unit");
  return chosen?.incident === route().incident ? chosen.unit : null;
}

/** @param {string | null} unit */
export const chooseOwnUnit = (unit) => save("own-unit", { incident: route().incident, unit });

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
