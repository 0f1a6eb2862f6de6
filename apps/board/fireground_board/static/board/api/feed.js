// Follows the live feed, so that a change shows at once. Whether the board is up to date is judged in snapshot.js.

import { authHeaders } from "../../shared/api.js";
import { session } from "../../shared/session.js";
import { keysUnder, load, randomId, remove, save } from "../../shared/storage.js";

const MAX_SILENCE_MS = 8000;
/** A browser has six connections to a host, and a mayday must always find one free. Further tabs only poll. */
const MAX_STREAMS = 3;
/** While a tab holds a stream, it keeps the time of the last data under this key, so that other tabs can count it. */
const LEASE_KEY = `stream/${randomId()}`;
/** @type {string | null} */
let lastEventId = null;
/** @type {AbortController | undefined} */
let connection;

/** @typedef {{onEvent: (event: Api.Event) => void, onData: () => void, onDisconnect: () => void}} FeedListeners */

export const reconnectFeed = () => connection?.abort();

/** Connects, and reconnects for as long as the page is open. @param {FeedListeners} listeners */
export async function followFeed(listeners) {
  addEventListener("pagehide", () => remove(LEASE_KEY));
  for (;;) {
    if (session() && countOtherStreams() < MAX_STREAMS) {
      await readStream(listeners).catch(() => {});
      remove(LEASE_KEY);
      listeners.onDisconnect();
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}

function countOtherStreams() {
  for (const key of keysUnder("stream/")) if (Math.abs(Date.now() - load(key)) > MAX_SILENCE_MS) remove(key);
  return keysUnder("stream/").length;
}

/** @param {FeedListeners} listeners */
async function readStream({ onEvent, onData }) {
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
  if (!response.ok || !response.body) return;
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
    }
  }
}
