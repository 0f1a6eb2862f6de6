// Starts the board: connects the browser's events, a timer and the live feed to fetching, sending and drawing.

import { byId } from "../shared/dom.js";
import { session } from "../shared/session.js";
import { fallBackIfEnded, offerPairing, startAccount } from "./account.js";
import { followFeed, reconnectFeed } from "./api/feed.js";
import { sendOutbox } from "./api/outbox.js";
import { currentSnapshot, feedListeners, linkStatus, refresh, refreshIfDue } from "./api/snapshot.js";
import { cachePageForOffline, keepScreenAwake } from "./device.js";
import { drawSoon } from "./draw.js";
import { playDrill } from "./drill/player.js";
import { route } from "./route.js";
import { resetReview } from "./screens/review.js";
import { refreshSession } from "./screens/welcome.js";
import { closeSheet } from "./sheet.js";
import { enableSound } from "./sound.js";

const TICK_MS = 500;
/** The key and the agency that the feed was opened with. */
let feedCaller = "";

function tick() {
  fallBackIfEnded(linkStatus().error?.status === 401);
  const caller = `${session()?.key} ${session()?.chosen}`;
  if (caller !== feedCaller) reconnectFeed();
  feedCaller = caller;
  refreshIfDue();
  sendOutbox();
  const board = currentSnapshot()?.boards[0];
  if (board && route().incident && linkStatus().state === "live") playDrill(board);
  drawSoon();
}

for (const name of ["changed", "storage"]) addEventListener(name, drawSoon);
for (const name of ["server-changed", "online", "offline", "visibilitychange"]) addEventListener(name, refresh);
for (const name of ["visibilitychange", "click"]) addEventListener(name, keepScreenAwake);
for (const name of ["click", "keydown"]) addEventListener(name, enableSound);
addEventListener("keydown", (event) => event.key === "Escape" && closeSheet());
addEventListener("load", () => cachePageForOffline().catch(() => {}));
addEventListener("hashchange", () => {
  closeSheet();
  offerPairing();
  resetReview();
  byId("view").scrollTo(0, 0);
  refresh();
  drawSoon();
});

startAccount();
setInterval(tick, TICK_MS);
tick();
enableSound();
if (session()) refreshSession().catch(() => {});
followFeed(feedListeners);
