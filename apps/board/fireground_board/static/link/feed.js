// The live feed. It makes the picture prompt; whether the picture can be trusted is judged in picture.js.

import { credentials } from "./api.js";
import { session } from "./session.js";
import { forget, keep, kept, namesUnder, randomId } from "./storage.js";

const SILENCE = 8000;
/** A browser has six connections to a host, and a mayday must always find one free. Further tabs only poll. */
const STREAMS = 3;
const lease = `stream/${randomId()}`;
let cursor = null;
let line = null;

export const hangUp = () => line?.abort();

export async function followFeed({ onEvent, onLife, onBreak }) {
  addEventListener("pagehide", () => forget(lease));
  for (;;) {
    if (session() && otherStreams() < STREAMS) {
      await listen(onEvent, onLife).catch(() => {});
      forget(lease);
      onBreak();
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}

function otherStreams() {
  for (const name of namesUnder("stream/")) if (Math.abs(Date.now() - kept(name)) > SILENCE) forget(name);
  return namesUnder("stream/").length;
}

async function listen(onEvent, onLife) {
  const own = (line = new AbortController());
  let watch;
  const heard = () => {
    clearTimeout(watch);
    watch = setTimeout(() => own.abort(), SILENCE);
    if (Math.abs(Date.now() - kept(lease)) > 1000) keep(lease, Date.now());
  };
  heard();
  const headers = { ...credentials(), ...(cursor && { "Last-Event-ID": cursor }) };
  const answer = await fetch("/v1/feed/stream", { headers, cache: "no-store", signal: own.signal });
  if (answer.status === 422) cursor = null; // The server was restored, and its feed is shorter now.
  if (!answer.ok) return;
  const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    heard();
    onLife();
    const messages = (rest + chunk.value).split("\n\n");
    rest = messages.pop();
    for (const field of messages.flatMap((message) => message.split("\n"))) {
      if (field.startsWith("id: ")) cursor = field.slice(4);
      if (field.startsWith("data: ")) onEvent(JSON.parse(field.slice(6)));
    }
  }
}
