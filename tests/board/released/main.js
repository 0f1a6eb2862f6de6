// Stands in for the first released board. It installs that release's service worker and fills its cache.

await navigator.serviceWorker.register("/board/worker.js", { scope: "/board" });
await navigator.serviceWorker.ready;
const cache = await caches.open("board");
await cache.addAll(["/board", "/board/main.js"].map((path) => new Request(path, { cache: "reload" })));
document.body.append("The released board is installed.");
