// The service worker lets the page reload while the link is down. It serves the page's files and never the API.
// The page itself fills the cache: see board/device.js.

const TIMEOUT_MS = 3000;
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
let pageCameFromCache = false;

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (new URL(request.url).pathname.startsWith("/board") && request.cache !== "reload")
    event.respondWith(fromNetworkOrCache(request));
});

/** @param {Request} request */
async function fromNetworkOrCache(request) {
  const isPage = request.mode === "navigate";
  const cached = await caches.match(isPage ? "/board" : request);
  if (!cached) return fetch(request);
  // A cached page gets the cached modules, so that all files are of one version and the timeout is paid only once.
  if (pageCameFromCache && !isPage) return cached;
  /** @type {Promise<undefined>} */
  const timeout = new Promise((resolve) => setTimeout(resolve, TIMEOUT_MS));
  const fresh = await Promise.race([fetch(request).catch(() => null), timeout]);
  if (isPage) pageCameFromCache = !fresh?.ok;
  return fresh?.ok ? fresh : cached;
}
