// Signals: record one of the things said on the radio that the agency's profile has named.

import { sheetButton } from "../sheet.js";

/** @import { Subject } from "../types.js" */

/** @param {string} signal */
const label = (signal) => signal.charAt(0).toUpperCase() + signal.slice(1).replaceAll("_", " ");

/** @type {Subject} */
export const signals = {
  orderButtons: (scene) => {
    const buttons = Object.keys(scene.profile?.signals ?? {}).map((signal) =>
      sheetButton(label(signal), () => scene.report("signal.given", { signal })),
    );
    /** @type {Record<string, HTMLElement[]>} */
    const headings = {};
    if (buttons.length) headings.Signal = buttons;
    return headings;
  },
  taskButtons: {
    "signal.given": (scene, { unit }, { signal }) =>
      typeof signal === "string"
        ? { label: label(signal), onPress: () => scene.report("signal.given", { signal, unit }) }
        : null,
  },
};
