// Follows the live feed, so that a change shows at once. Whether the board is up to date is judged in snapshot.js.

import { authHeaders } from "../../shared/api.js";
import { session } from "../../shared/session.js";
import { keysUnder, load, randomId, remove, save } from "../../shared/storage.js";

const MAX_SILENCE_MS = 8000;
const RECONNECT_MS = 1000;
/** A key that has used up its streams gets 429. The page polls meanwhile, and asks for a stream again after this long. */
const RECONNECT_AFTER_LIMIT_MS = 30_000;
/** A browser has six connections to a host, and a mayday must always find one free. Further tabs only poll. */
const MAX_STREAMS = 3;
/** While a tab holds a stream, it keeps the time of the last data under this key, so that other tabs can count it. */
const LEASE_KEY = `stream/${randomId()}`;
/** @type {string | null} */
let lastEventId = null;
/** @type {AbortController | undefined} */
let connection;

/**
 * @typedef {object} FeedListeners
 * @property {() => void} onData Anything has arrived, so the link works. It is called before the next two.
 * @property {(event: Api.Event) => void} onEvent
 * @property {(stalled: string[]) => void} onStalled A keep-alive comment has listed what is stalled, which may be nothing.
 * @property {() => void} onDisconnect
 */

export const reconnectFeed = () => connection?.abort();

/** Connects, and reconnects for as long as the page is open. @param {FeedListeners} listeners */
export async function followFeed(listeners) {
  addEventListener("pagehide", () => remove(LEASE_KEY));
  for (;;) {
    let status = 0;
    if (session() && countOtherStreams() < MAX_STREAMS) {
      status = await readStream(listeners).catch(() => 0);
      remove(LEASE_KEY);
      listeners.onDisconnect();
    }
    await new Promise((resolve) => setTimeout(resolve, status === 429 ? RECONNECT_AFTER_LIMIT_MS : RECONNECT_MS));
  }
}

function countOtherStreams() {
  for (const key of keysUnder("stream/")) if (Math.abs(Date.now() - load(key)) > MAX_SILENCE_MS) remove(key);
  return keysUnder("stream/").length;
}

/** Reads one connection to its end, and returns its HTTP status. @param {FeedListeners} listeners */
async function readStream({ onEvent, onData, onStalled }) {
  const controller = new AbortController();
  connection = controller;
  let silenceTimer = 0;
  const markAlive = () => {
    clearTimeout(silenceTimer);
    silenceTimer = setTimeout(() => controller.abort(), MAX_SILENCE_MS);
    if (Math.abs(Date.now() - load(LEASE_KEY)) > 1000) save(LEASE_KEY, Date.now());
  };
  markAlive();
  const headers = { ...authHeaders(), ...(lastEventId && { "Last-Event-ID": lastEventId }) };
  const response = await fetch("/v1/feed/stream", { headers, cache: "no-store", signal: controller.signal });
  if (response.status === 422) lastEventId = null; // The server was restored from a backup, and its feed is shorter.
  if (!response.ok || !response.body) return response.status;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    markAlive();
    onData();
    const messages = (unfinished + chunk.value).split("\n\n");
    unfinished = messages.pop() ?? "";
    for (const line of messages.flatMap((message) => message.split("\n"))) {
      if (line.startsWith("id: ")) lastEventId = line.slice(4);
      if (line.startsWith("data: ")) onEvent(JSON.parse(line.slice(6)));
      if (line.startsWith(": alive [")) onStalled(JSON.parse(line.slice(8)));
    }
  }
  return response.status;
}
