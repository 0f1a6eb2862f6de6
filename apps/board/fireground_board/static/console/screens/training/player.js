// Plays a drill's script. The page sends each step when its time comes, whichever screen of the console is open.

import { asApiError, incidentPath, request } from "../../../shared/api.js";
import { now } from "../../../shared/clock.js";
import { session } from "../../../shared/session.js";
import { tabStorage } from "../../../shared/storage.js";

/** With this header, the server refuses a step unless the incident is still a drill. */
const SCRIPTED = { "Fireground-Scripted": "true" };
const TICK_MS = 250;

/**
 * The script's clock read `seconds` at the moment `since`, which is null while it is paused.
 * @typedef {Api.Drill & {
 *   agency: string | null, speed: number, next: number, seconds: number, since: number | null,
 *   refusals: Record<number, string>, trouble?: string
 * }} Playing
 */

let isSending = false;

/** @type {() => Playing | null} */
export const playing = () => tabStorage.load("drill");

/** @param {Partial<Playing>} changes */
const update = (changes) => playing() && tabStorage.save("drill", { ...playing(), ...changes });

/** @param {Playing} drill */
export const scriptSeconds = ({ seconds, since, speed }) =>
  seconds + (since === null ? 0 : ((Date.now() - since) / 1000) * speed);

/** The script starts at its first step, however late that is. @param {Api.Drill} drill @param {number} speed */
export function play(drill, speed) {
  const seconds = drill.steps.at(0)?.seconds ?? 0;
  tabStorage.save("drill", {
    ...drill,
    agency: session()?.chosen,
    speed,
    next: 0,
    seconds,
    since: Date.now(),
    refusals: {},
  });
}

export function togglePause() {
  const drill = playing();
  if (drill) update({ seconds: scriptSeconds(drill), since: drill.since === null ? Date.now() : null });
}

export function skipToNextStep() {
  const drill = playing();
  const step = drill?.steps[drill.next];
  if (drill && step) update({ seconds: step.seconds, since: drill.since && Date.now() });
}

/** Cancels the drill's open calls and closes it, so that it sets off no siren later. @param {string} incident */
export async function endDrill(incident) {
  /** @param {string} path @param {Api.ReportPair} report */
  const send = (path, [type, data]) =>
    request(`${path}/events`, { method: "POST", body: { type, data }, headers: SCRIPTED });
  const path = incidentPath(incident);
  if (playing()?.incident === incident) tabStorage.remove("drill");
  /** @type {Api.Board} */
  const { maydays, buttons, status } = await request(path);
  for (const { activation } of buttons)
    await send(path.replace("/v1", "/v1/dispatch"), [
      "contact.attempted",
      { activation, target: "unit", reached: true, result: "accidental" },
    ]);
  for (const { mayday, ended_at } of maydays)
    if (!ended_at) await send(path, ["mayday.terminated", { mayday, outcome: "cancelled" }]);
  if (status === "open") await send(path, ["incident.closed", { confirmed: true }]);
}

async function sendDueStep() {
  const drill = playing();
  const step = drill?.steps[drill.next];
  if (isSending || !drill || !step || scriptSeconds(drill) < step.seconds) return;
  const { path, id, type, data, seconds_late } = step;
  const occurred_at = seconds_late === null ? undefined : new Date(now() - (seconds_late * 1000) / drill.speed);
  isSending = true;
  try {
    await request(path, {
      method: "POST",
      body: { id, type, data, occurred_at },
      headers: SCRIPTED,
      agency: drill.agency,
    });
    update({ next: drill.next + 1, trouble: undefined });
  } catch (error) {
    const { code, isRefusal, message } = asApiError(error);
    if (code === "drill_over") update({ steps: drill.steps.slice(0, drill.next), trouble: undefined });
    else if (isRefusal) update({ next: drill.next + 1, refusals: { ...drill.refusals, [drill.next]: message } });
    else update({ trouble: message });
  }
  isSending = false;
}

setInterval(sendDueStep, TICK_MS);
