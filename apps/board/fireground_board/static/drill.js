// The practice drill. The page plays the crews, through the public API, and the user is command.

import { SCRIPT } from "./drill-script.js";
import { ask, incidentPath } from "./link/api.js";
import { forget, keep, kept, randomId } from "./link/storage.js";
import { go } from "./route.js";

// With this, the server itself refuses a step that a real mayday has overtaken.
const headers = { "Fireground-Scripted": "true" };
let isPlaying = false;

export async function startDrill(agency) {
  const body = {
    id: `DRILL-${randomId(2)}`,
    drill: true,
    type: "structure_fire",
    address: "12 Mill Lane",
    channel: "TAC1",
  };
  const [{ incident }] = (await ask("/v1/incidents", { method: "POST", body, agency })).events;
  keep("drill", { incident, step: 0, at: Date.now() });
  go("command", incident);
}

/** What the script says to the user, if this is its drill. */
export function coaching(board) {
  const drill = kept("drill");
  if (drill?.incident !== board.incident || board.mode !== "drill") return null;
  if (isOver(board)) return "The mayday is over. Take a PAR, then open Review to replay it.";
  return SCRIPT.slice(0, drill.step).findLast((step) => step.say)?.say;
}

const isOver = (board) => board.maydays.length > 0 && board.maydays.every((mayday) => mayday.ended_at);

export async function playDrill(board) {
  const drill = kept("drill");
  if (isPlaying || drill?.incident !== board.incident) return;
  // Once a mayday is real, nothing made up may reach the incident.
  if (board.mode !== "drill" || board.status !== "open") return forget("drill");
  const step = SCRIPT[drill.step];
  const rit = board.units.find((crew) => crew.rescuing?.length);
  if (!step || (step.byRit && (!rit || isOver(board))) || Math.abs(Date.now() - drill.at) < step.after * 1000) return;
  // A step's id makes it count once, however many windows play it.
  const body = step.reports.map(([type, data], at) => ({
    id: `drill-${drill.step}-${at}`,
    type,
    data: step.byRit ? { unit: rit.unit, ...data } : data,
  }));
  isPlaying = true;
  try {
    if (body.length) await ask(`${incidentPath(board.incident)}/events`, { method: "POST", body, headers });
    keep("drill", { ...drill, step: drill.step + 1, at: Date.now() });
  } catch {
    keep("drill", { ...drill, at: Date.now() });
  } finally {
    isPlaying = false;
  }
}
