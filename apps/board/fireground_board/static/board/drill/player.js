// Plays the practice drill. The page reports for the crews, through the public API, and the user is command.

import { incidentPath, request } from "../../shared/api.js";
import { load, randomId, remove, save } from "../../shared/storage.js";
import { navigate } from "../route.js";
import { SCRIPT } from "./script.js";

/** With this header, the server refuses a scripted step once a real mayday has ended the drill. */
const SCRIPTED = { "Fireground-Scripted": "true" };
let isSending = false;

/**
 * `step` is the next step, and `at` is when the last was played.
 * @type {() => {incident: string, step: number, at: number} | null}
 */
const loadDrill = () => load("drill");

/** @param {string | null} agency */
export async function startDrill(agency) {
  /** @type {Api.OpenIncidentBody} */
  const body = {
    id: `DRILL-${randomId(2)}`,
    drill: true,
    type: "structure_fire",
    address: "12 Mill Lane",
    channel: "TAC1",
  };
  const [{ incident }] = (await request("/v1/incidents", { method: "POST", body, agency })).events;
  save("drill", { incident, step: 0, at: Date.now() });
  navigate("command", incident);
}

/** Returns the script's advice to the user, if this board is the practice drill's. @param {Api.Board} board */
export function drillCoaching(board) {
  const drill = loadDrill();
  if (drill?.incident !== board.incident || board.mode !== "drill") return null;
  if (isMaydayOver(board)) return "The mayday is over. Take a PAR, then open Review to replay it.";
  return SCRIPT.slice(0, drill.step).findLast((step) => step.coaching)?.coaching;
}

/** Plays the next step, if this board is the practice drill's and the step is due. @param {Api.Board} board */
export async function playDrill(board) {
  const drill = loadDrill();
  if (isSending || drill?.incident !== board.incident) return;
  // Once a mayday is real, nothing made up may reach the incident.
  if (board.mode !== "drill" || board.status !== "open") return remove("drill");
  const step = SCRIPT[drill.step];
  if (!step || Math.abs(Date.now() - drill.at) < step.afterSeconds * 1000) return;
  const rit = board.units.find((crew) => crew.rescuing?.length);
  if (step.byRit && (!rit || isMaydayOver(board))) return;
  // Each report has a fixed id, so it is recorded once however many windows play the step.
  const body = step.reports.map(([type, data], index) => ({
    id: `drill-${drill.step}-${index}`,
    type,
    data: step.byRit ? { unit: rit?.unit, ...data } : data,
  }));
  isSending = true;
  try {
    if (body.length)
      await request(`${incidentPath(board.incident)}/events`, { method: "POST", body, headers: SCRIPTED });
    save("drill", { ...drill, step: drill.step + 1, at: Date.now() });
  } catch {
    save("drill", { ...drill, at: Date.now() });
  } finally {
    isSending = false;
  }
}

/** @param {Api.Board} board */
const isMaydayOver = (board) => board.maydays.length > 0 && board.maydays.every((mayday) => mayday.ended_at);
