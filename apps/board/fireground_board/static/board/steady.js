// Protects a finger that is already on its way. A control that a redraw has just moved or added takes no tap for a
// moment, so that a tap meant for one control cannot land on another.

const SETTLE_MS = 400;

/** @param {Element} control */
export const ignoreTapsBriefly = (control) => control.animate({ pointerEvents: ["none", "none"] }, SETTLE_MS);

/** Runs a redraw, and guards each button under `root` that it has moved or added. @param {Element} root @param {() => void} redraw */
export function guardMovedButtons(root, redraw) {
  const buttons = () => [...root.querySelectorAll("button")].filter((button) => !button.closest("#sheet"));
  const before = new Map(buttons().map((button) => [button, button.getBoundingClientRect()]));
  redraw();
  const moved = buttons().filter((button) => {
    const [old, place] = [before.get(button), button.getBoundingClientRect()];
    return !old || Math.abs(old.x - place.x) > place.width / 4 || Math.abs(old.y - place.y) > place.height / 4;
  });
  moved.forEach(ignoreTapsBriefly);
}
