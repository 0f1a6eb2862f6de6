// Starts the console: signs the user in, then shows the screen that the address names.

import { asApiError } from "../shared/api.js";
import { button, byId, h, toNodes } from "../shared/dom.js";
import { agencies, keepSessionInThisTab, replaceSession, session, updateSession } from "../shared/session.js";
import { revokeSignIn } from "../shared/sign-in.js";
import { isNight, toggleNight } from "../shared/theme.js";
import { refreshAgencies } from "./agency.js";
import { problem } from "./parts/page.js";
import { addressOf, currentRoute, refresh } from "./route.js";
import { sectionsForUser } from "./screens/index.js";
import { resumeSession, welcomeScreen } from "./screens/welcome.js";

/** @import { Child, Screen } from "./types.js" */

const [top, menu, view] = ["top", "menu", "view"].map(byId);
let latestShowing = 0;
let addressShown = "";

async function show() {
  const showing = ++latestShowing;
  document.documentElement.className = isNight() ? "night" : "day";
  view.setAttribute("aria-busy", "true");
  const screen = currentScreen();
  const content = await build(screen);
  if (showing !== latestShowing) return;
  const focused = labelOf(document.activeElement);
  top.hidden = menu.hidden = !session();
  top.replaceChildren(...toNodes(session() && header()));
  menu.replaceChildren(...toNodes(session() && links(screen)));
  view.replaceChildren(...toNodes(content));
  view.removeAttribute("aria-busy");
  document.title = `${session() && screen ? `${screen.title} · ` : ""}fireground console`;
  restoreFocus(focused);
}

function currentScreen() {
  const screens = sectionsForUser().flatMap((section) => section.screens);
  return screens.find((screen) => screen.path === currentRoute().path) ?? screens.at(0);
}

/** @param {Screen | undefined} screen @returns {Promise<Child>} */
async function build(screen) {
  if (!session()) return welcomeScreen();
  if (!screen) return h("p", "This key's work is on ", h("a", { href: "/board" }, "the board"), ".");
  const route = currentRoute();
  try {
    return await screen.build(route.path === screen.path ? route : { id: "", query: {} });
  } catch (error) {
    const { status, message } = asApiError(error);
    if (status === 401) {
      replaceSession(null);
      return welcomeScreen(message);
    }
    return [h("h1", { tabindex: -1 }, screen.title), problem(error), h("div.row", button("Try again", refresh))];
  }
}

function header() {
  const { name, roles = [], chosen } = session() ?? {};
  const options = agencies().map(({ agency, name }) =>
    h("option", { value: agency, selected: agency === chosen }, name),
  );
  /** @param {import("../shared/dom.js").FieldEvent} event */
  const onchange = (event) => {
    updateSession({ chosen: event.target.value });
    history.replaceState(null, "", addressOf(currentRoute().path));
    refresh();
  };
  const switchColours = () => {
    toggleNight();
    document.documentElement.className = isNight() ? "night" : "day";
  };
  return [
    h("strong", "fireground console"),
    options.length > 1 ? h("select", { "aria-label": "Agency", onchange }, options) : h("span", agencies()[0]?.name),
    h("span.quiet", { title: roles.join(", ") }, name),
    h("a", { href: "/board", target: "_blank" }, "Board"),
    h("a", { href: "/docs", target: "_blank" }, "API"),
    button("Day or night", switchColours),
    button("Sign out", signOut),
  ];
}

/** @param {Screen | undefined} current */
function links(current) {
  return sectionsForUser().map(({ title, screens }) => [
    h("h2", title),
    screens.map((screen) =>
      h("a", { href: addressOf(screen.path), "aria-current": screen === current ? "page" : null }, screen.title),
    ),
  ]);
}

async function signOut() {
  await revokeSignIn();
  sessionStorage.clear();
  location.replace(location.pathname);
}

/** @param {Element | null} element */
const labelOf = (element) =>
  element && `${element.tagName} ${element.getAttribute("name") ?? element.ariaLabel ?? element.textContent}`;

/** Keeps the keyboard's place when a screen is built again. A new screen starts at its title. @param {string | null} label */
function restoreFocus(label) {
  const address = location.hash.split("?")[0];
  const isSameScreen = address === addressShown;
  addressShown = address;
  if (!isSameScreen) scrollTo(0, 0);
  if (document.querySelector("dialog[open]")) return;
  const controls = isSameScreen ? [...document.querySelectorAll("a, button, input, select, textarea")] : [];
  const target =
    controls.find((control) => labelOf(control) === label) ??
    view.querySelector("[autofocus]") ??
    view.querySelector("h1");
  if (target instanceof HTMLElement) target.focus({ preventScroll: true });
}

keepSessionInThisTab();
await resumeSession();
if (session()) await refreshAgencies().catch(() => {});
addEventListener("refresh", show);
addEventListener("hashchange", () => {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  show();
});
show();
