// Lets the page reload while the link is down. It never answers for the API.

const PATIENCE = 3000;
let isCutOff = false;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (new URL(request.url).pathname.startsWith("/board") && request.cache !== "reload")
    event.respondWith(file(request));
});

async function file(request) {
  const isPage = request.mode === "navigate";
  const kept = await caches.match(isPage ? "/board" : request);
  if (!kept) return fetch(request);
  // A kept page gets the kept modules, so that it is of one version and waits only once.
  if (isCutOff && !isPage) return kept;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const fresh = await Promise.race([fetch(request).catch(() => null), late]);
  if (isPage) isCutOff = !fresh?.ok;
  return fresh?.ok ? fresh : kept;
}
