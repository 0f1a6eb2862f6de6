// Plays the board's sounds. A browser stays silent until the page has been touched, and the footer says so until then.

import { notifyChanged } from "../shared/changes.js";

/** The pitches of each sound's notes, in Hz. */
const PITCHES = { siren: [960, 640, 960, 640], chime: [880, 1175], falling: [330, 247, 196] };
const NOTE_SECONDS = 0.2;
const SIREN_GAP_MS = 1900;
/** The causes that have sounded once or have been hushed. @type {Set<string>} */
const silenced = new Set();
/** @type {AudioContext | undefined} */
let audio;
/** @type {string[]} */
let sirenCauses = [];
let lastSirenAt = 0;

export const canPlaySound = () => audio?.state === "running";
export const isSirenOn = () => sirenCauses.length > 0;

export function enableSound() {
  audio ??= Object.assign(new AudioContext(), { onstatechange: notifyChanged });
  if (!canPlaySound()) audio.resume();
}

/** Silences the siren for its present causes. The next mayday sounds it again. */
export function hush() {
  for (const cause of sirenCauses) silenced.add(cause);
  notifyChanged();
}

/**
 * Takes a name for every present cause of each sound. The siren repeats until its causes end or are hushed. The other
 * sounds play once for each new cause.
 * @param {Record<keyof typeof PITCHES, string[]>} causes
 */
export function playSounds(causes) {
  const present = new Set(Object.values(causes).flat());
  for (const cause of silenced) if (!present.has(cause)) silenced.delete(cause);
  sirenCauses = causes.siren.filter((cause) => !silenced.has(cause));
  if (!audio || !canPlaySound()) return;
  if (isSirenOn() && Math.abs(Date.now() - lastSirenAt) > SIREN_GAP_MS) {
    lastSirenAt = Date.now();
    play(audio, PITCHES.siren);
    navigator.vibrate?.(400);
  }
  for (const sound of /** @type {const} */ (["chime", "falling"])) {
    if (causes[sound].some((cause) => !silenced.has(cause))) play(audio, PITCHES[sound]);
    for (const cause of causes[sound]) silenced.add(cause);
  }
}

/** @param {AudioContext} audio @param {number[]} pitches */
function play(audio, pitches) {
  const oscillator = new OscillatorNode(audio, { type: "square" });
  for (const [index, pitch] of pitches.entries()) {
    oscillator.frequency.setValueAtTime(pitch, audio.currentTime + index * NOTE_SECONDS);
  }
  oscillator.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  oscillator.start();
  oscillator.stop(audio.currentTime + pitches.length * NOTE_SECONDS);
}
