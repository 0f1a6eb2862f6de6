// What a tablet can do for the board. Browsers offer the first two only on https and localhost.

import { keep, kept } from "./link/storage.js";

export async function keepPageForReloads() {
  if (!navigator.serviceWorker) return;
  const worker = "/board/worker.js";
  const policy = window.trustedTypes?.createPolicy("worker", { createScriptURL: () => worker });
  const loaded = performance.getEntriesByType("resource").map((entry) => new URL(entry.name).pathname);
  const files = new Set(["/board", ...loaded.filter((path) => path.startsWith("/board/"))]);
  await navigator.serviceWorker.register(policy?.createScriptURL(worker) ?? worker, { scope: "/board" });
  await (await caches.open("board")).addAll([...files].map((path) => new Request(path, { cache: "reload" })));
}

export function stayAwake() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

export const isNight = () => kept("night") ?? matchMedia("(prefers-color-scheme: dark)").matches;
export const switchLight = () => keep("night", !isNight());
