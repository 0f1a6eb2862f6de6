// The line under the header that says who has command, who is the RIT, the strategy and the channels.

import { h } from "../../shared/dom.js";

/** @import { Scene } from "../types.js" */

/** @param {Scene} scene */
export function staffLine(scene) {
  const { board, crews, maydays } = scene;
  const command = board.roles.command ?? crews.find((crew) => crew.assignment === "command")?.unit;
  const rit = crews
    .filter((crew) => crew.assignment === "rit" || crew.rescuing)
    .map((crew) => scene.shortName(crew.unit) + (crew.rescuing ? " (in)" : ""));
  const maydayChannels = [...new Set(maydays.flatMap((mayday) => mayday.channel ?? []))].join(", ");
  const working = board.working_channel ?? board.channel;
  const isWaiting = board.assigned_channel && board.assigned_channel !== working;
  return h(
    "dl.staff",
    item("Command", command && scene.shortName(command)),
    item("RIT", rit.join(", ")),
    item("Strategy", strategy(board)),
    item("Working on", working),
    maydayChannels && item("Mayday on", maydayChannels),
    isWaiting && item("Move to", board.assigned_channel),
  );
}

/** The server records only a defensive strategy, so crews inside are what shows an offensive one. @param {Api.Board} board */
function strategy({ evacuation_at, defensive_at, units }) {
  if (evacuation_at) return "EVACUATE";
  if (defensive_at) return "DEFENSIVE";
  return units.some((crew) => crew.hazard_zone) ? "Offensive" : "Nobody inside";
}

/** @param {string} label @param {string | null | undefined} value */
const item = (label, value) =>
  h("div", { key: label }, h("dt", label), h("dd", { classes: { flag: !value } }, value || "none"));
