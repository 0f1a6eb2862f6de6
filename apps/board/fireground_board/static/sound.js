// Alerts that are heard. A browser stays silent until the page has been touched, and the header says so until then.

import { changed } from "./link/storage.js";

const TONES = { siren: [960, 640, 960, 640], chime: [880, 1175], lost: [330, 247, 196] };
const heard = new Set();
let audio = null;
let sirens = [];
let sirenAt = 0;

export const canSound = () => audio?.state === "running";
export const isSounding = () => sirens.length > 0;

export function wakeSound() {
  audio ??= Object.assign(new AudioContext(), { onstatechange: changed });
  if (!canSound()) audio.resume();
}

/** Only what is sounding now: the next mayday is heard again. */
export function hush() {
  for (const name of sirens) heard.add(name);
  changed();
}

/** Each list names its causes. A siren goes on until its cause ends or is hushed; the others sound once. */
export function sound({ siren, chime, lost }) {
  const causes = new Set([...siren, ...chime, ...lost]);
  for (const name of heard) if (!causes.has(name)) heard.delete(name);
  sirens = siren.filter((name) => !heard.has(name));
  if (!canSound()) return;
  if (sirens.length && Math.abs(Date.now() - sirenAt) > 1900) {
    sirenAt = Date.now();
    play(TONES.siren);
    navigator.vibrate?.(400);
  }
  for (const [tone, names] of [
    [TONES.chime, chime],
    [TONES.lost, lost],
  ]) {
    if (names.some((name) => !heard.has(name))) play(tone);
    for (const name of names) heard.add(name);
  }
}

function play(pitches) {
  const [voice, volume] = [new OscillatorNode(audio, { type: "square" }), new GainNode(audio, { gain: 0.2 })];
  pitches.forEach((pitch, at) => voice.frequency.setValueAtTime(pitch, audio.currentTime + at * 0.2));
  voice.connect(volume).connect(audio.destination);
  voice.start();
  voice.stop(audio.currentTime + pitches.length * 0.2);
}
