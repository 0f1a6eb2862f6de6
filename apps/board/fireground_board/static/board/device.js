// Keeps the page available offline and the screen awake. Browsers allow both only on https and on localhost.

const WORKER_URL = "/board/worker.js";

/** Registers the service worker, and caches every file that this page has loaded. */
export async function cachePageForOffline() {
  if (!navigator.serviceWorker) return;
  // The content security policy accepts a script's URL only from the Trusted Types policy named "worker".
  const policy = Reflect.get(window, "trustedTypes")?.createPolicy("worker", { createScriptURL: () => WORKER_URL });
  const loaded = performance.getEntriesByType("resource").map((entry) => new URL(entry.name).pathname);
  const paths = new Set(["/board", ...loaded.filter((path) => path.startsWith("/board/"))]);
  await navigator.serviceWorker.register(policy?.createScriptURL(WORKER_URL) ?? WORKER_URL, { scope: "/board" });
  const cache = await caches.open("board");
  await cache.addAll([...paths].map((path) => new Request(path, { cache: "reload" })));
}

export function keepScreenAwake() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}
