// Puts the page together: whenever anything changes, the whole screen is worked out again from what is known.

import { isNight, keepPageForReloads, stayAwake } from "./device.js";
import { h, redraw } from "./dom.js";
import { playDrill } from "./drill.js";
import { followFeed, hangUp } from "./link/feed.js";
import { send } from "./link/outbox.js";
import { hear, link, picture, refresh, refreshIfDue } from "./link/picture.js";
import { session, soleAgency } from "./link/session.js";
import { route } from "./route.js";
import { Scene, ownMaydays } from "./scene.js";
import { closeIdleSheet, closeSheet } from "./sheets/sheet.js";
import { sound, wakeSound } from "./sound.js";
import { footer, header } from "./views/bars.js";
import { command } from "./views/command.js";
import { dispatch } from "./views/dispatch.js";
import { incidents } from "./views/incidents.js";
import { maydayCard } from "./views/mayday.js";
import { maydayButton, maydaysIncident } from "./views/mayday-button.js";
import { leaveReview, review } from "./views/review.js";
import { sounds, warnings } from "./views/warnings.js";
import { askWhoIAm, needsWelcome, welcome } from "./views/welcome.js";

const [top, main, bottom] = ["top", "view", "bottom"].map((id) => document.getElementById(id));
const [orders, call] = [h("div.orders"), maydayButton()];
let [isDrawing, calls, wanted, caller] = [false, new Set(), null, null];

function screen() {
  const { view, incident } = route();
  // An old picture is shown only with the warning that says how old.
  const shown = link().state === "connecting" ? null : picture();
  const scenes = shown && view !== "incidents" ? shown.boards.map((board) => new Scene(board, shown)) : [];
  return { view, incident, picture: shown, link: link(), scenes, scene: incident ? scenes[0] : null };
}

function draw() {
  document.documentElement.className = isNight() ? "night" : "day";
  bottom.hidden = top.hidden = needsWelcome();
  if (needsWelcome()) return redraw(main, welcome());
  const now = screen();
  const { view, scene, scenes } = now;
  const homeless = ownMaydays(now.picture).filter((mayday) => !scenes.some((one) => one.incident === mayday.incident));
  const maydays = [...homeless, ...scenes.flatMap((one) => one.maydays)];
  sound(sounds(now));
  const height = top.offsetHeight;
  redraw(top, header(now), warnings(now));
  // A new strip must not push another crew's PAR row under the finger.
  if (main.scrollTop) main.scrollTop += top.offsetHeight - height;
  redraw(
    main,
    homeless.map((mayday) => maydayCard(null, mayday)),
    body(now),
  );
  redraw(orders, footer(now));
  // A mayday with neither an incident nor an agency could land on the wrong agency's boards.
  call.hidden = !maydaysIncident() && !soleAgency();
  document.body.classList.toggle("drilling", Boolean(scene?.isDrill));
  document.title = [
    scene?.isDrill && "DRILL",
    maydays.length && "MAYDAY",
    now.link.state === "down" && "NO LINK",
    "fireground",
  ]
    .filter(Boolean)
    .join(" · ");
  if (view !== "review") takeOver(maydays);
  if (wanted && Date.now() < wanted.until) reveal();
}

function body({ view, picture, link, scene }) {
  if (!picture) return h("p.quiet", link.state === "down" ? "There is no picture to show." : "Connecting…");
  return view === "command" ? command(scene) : { incidents, dispatch, review }[view](picture);
}

function takeOver(maydays) {
  const open = new Set(maydays.map((mayday) => `${mayday.incident} ${+new Date(mayday.declared_at)}`));
  if ([...open].some((one) => !calls.has(one))) {
    closeIdleSheet();
    main.scrollTo(0, 0);
  }
  calls = open;
}

function reveal() {
  const element = main.querySelector(wanted.selector);
  element?.scrollIntoView();
  if (element) wanted = null;
}

function drawSoon() {
  if (isDrawing) return;
  isDrawing = true;
  queueMicrotask(() => {
    try {
      draw();
    } catch (fault) {
      // A picture that has stopped changing must not pass for a quiet fireground.
      top.hidden = false;
      redraw(
        top,
        h("div.strip.down", { role: "alert" }, "THE BOARD HAS A FAULT AND IS NOT LIVE. Use the radio, and reload."),
      );
      throw fault;
    } finally {
      isDrawing = false;
    }
  });
}

function tick() {
  const current = `${session()?.key} ${session()?.chosen}`;
  if (caller !== current) hangUp();
  caller = current;
  refreshIfDue();
  send();
  if (route().incident && link().state === "live") playDrill(picture().boards[0]);
  drawSoon();
}

const on = (names, act) => names.forEach((name) => addEventListener(name, act));
on(["changed", "storage"], drawSoon);
on(["reported", "online", "offline", "visibilitychange"], refresh);
on(["visibilitychange", "click"], stayAwake);
on(["click", "keydown"], wakeSound);
on(["keydown"], (event) => event.key === "Escape" && closeSheet());
on(["reveal"], (event) => {
  wanted = { selector: event.detail, until: Date.now() + 3000 };
  closeIdleSheet();
  drawSoon();
});
on(["hashchange"], () => {
  closeSheet();
  leaveReview();
  main.scrollTo(0, 0);
  refresh();
  drawSoon();
});

bottom.append(orders, call);
setInterval(tick, 500);
tick();
wakeSound();
if (session()) askWhoIAm().catch(() => {});
// The picture's own refresh tells a broken link from a feed that merely ended. In a hidden tab, whose timers the
// browser slows, the feed's signs of life keep the picture fresh.
followFeed({ onEvent: hear, onLife: refreshIfDue, onBreak: refresh });
on(["load"], () => keepPageForReloads().catch(() => {}));
