// Protects a finger that is already on its way. A control that a redraw has just moved or added takes no tap for a
// moment, so that a tap meant for one control cannot land on another.

const SETTLE_MS = 400;

/** @param {Element} control */
export const ignoreTapsBriefly = (control) => control.animate({ pointerEvents: ["none", "none"] }, SETTLE_MS);

/** Lists the buttons and links under `root`. MAYDAY is left out, because it must always work. @param {Element} root */
export const controlsIn = (root) => [...root.querySelectorAll("button:not(.call), a")];

/** Runs a redraw, and guards each control that it has moved or added. @param {() => void} redraw */
export function guardMovedControls(redraw) {
  const before = new Map(controlsIn(document.body).map((control) => [control, control.getBoundingClientRect()]));
  redraw();
  const moved = controlsIn(document.body).filter((control) => {
    const [old, place] = [before.get(control), control.getBoundingClientRect()];
    return !old || Math.abs(old.x - place.x) > place.width / 4 || Math.abs(old.y - place.y) > place.height / 4;
  });
  moved.forEach(ignoreTapsBriefly);
}
