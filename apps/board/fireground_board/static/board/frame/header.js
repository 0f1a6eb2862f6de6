// The header: the tabs, the incident's name and figures, the state of the link, and the menu.

import { button, h } from "../../shared/dom.js";
import { group } from "../../shared/forms.js";
import { canActAs, isCrewKey, session, updateSession } from "../../shared/session.js";
import { isNight, toggleNight } from "../../shared/theme.js";
import { plural, withoutAgency } from "../../shared/wording.js";
import { hasProvider, signInAsPerson, signOut, tabletSession } from "../account.js";
import { unsentEntries } from "../api/outbox.js";
import { figures } from "../parts/figures.js";
import { staffLine } from "../parts/staff.js";
import { addressOf, navigate } from "../route.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { PageState, View } from "../types.js" */

const LINK_LABELS = { live: "● Live", connecting: "… Connecting", down: "✕ Not live" };

/** @param {PageState} state */
export function header(state) {
  const { view, incident, link, scene, snapshot } = state;
  /** @param {string} label @param {View} target */
  const tab = (label, target) =>
    h(
      "a.tab",
      { key: label, href: addressOf(target, incident), "aria-current": view === target ? "page" : null },
      label,
    );
  const tabs = incident
    ? [tab("Command", "command"), tab("Review", "review")]
    : [tab("Incidents", "incidents"), !isCrewKey() && tab("Dispatch", "dispatch")];
  const isUpToDate = link.state === "live" && !snapshot?.stalled.length;
  return [
    h(
      "div.bar",
      view !== "crew" && h("nav", tabs),
      incident ? incidentTitle(incident, scene?.board) : h("span.words"),
      view === "command" && scene && figures(scene, isUpToDate),
      h(`span.link.${link.state}`, LINK_LABELS[link.state]),
      button("☰", () => openMenu(state), "", { key: "menu", "aria-label": "Menu" }),
    ),
    (view === "command" || view === "crew") && scene && staffLine(scene),
  ];
}

/** @param {string} incident @param {Api.Board} [board] */
function incidentTitle(incident, board) {
  const number = withoutAgency(incident);
  return h("h1.words", h("span", board?.address ?? number), h("small", board?.address && number));
}

/** @param {PageState} state */
function openMenu({ incident, scene }) {
  const current = session();
  if (!current) return;
  const { name, roles, agencies, chosen } = current;
  /** @param {string} label @param {string | null} agency */
  const agencyButton = (label, agency) => {
    const choose = () => {
      updateSession({ chosen: agency });
      navigate("incidents");
    };
    return sheetButton(label, choose, agency === chosen ? ".main" : "");
  };
  const agencyButtons = agencies.map(({ name, agency }) => agencyButton(name, agency));
  const tablet = tabletSession();
  const unsent = unsentEntries().length;
  const conditions = scene?.profile?.conditions?.map((condition) => h("li", condition.text)) ?? [];
  openSheet(
    "Menu",
    null,
    group(
      "Go to",
      sheetButton("Incidents", () => navigate("incidents")),
      !isCrewKey() && [
        sheetButton("Dispatch", () => navigate("dispatch")),
        incident && sheetButton("Command", () => navigate("command", incident)),
        incident && canActAs("command") && sheetButton("A crew's view", () => navigate("crew", incident)),
        incident && sheetButton("Review", () => navigate("review", incident)),
      ],
      sheetButton("Console", () => open("/console", "_blank", "noopener")),
    ),
    agencies.length > 1 && group("Act for", agencyButton("All agencies", null), agencyButtons),
    group(
      `Key ${name}: ${roles.join(", ")}`,
      sheetButton(isNight() ? "Day colours" : "Night colours", toggleNight),
      hasProvider() && sheetButton(current.expiresAt ? "Sign in again" : "Sign in as yourself", signInAsPerson),
      sheetButton("Sign out", signOut),
    ),
    tablet && h("p.quiet", `When you sign out, this tablet goes back to its own key, ${tablet.name}.`),
    unsent > 0 && h("p.unsent", `${plural(unsent, "report")} not sent. Signing out keeps them for the next key.`),
    conditions.length > 0 && group("Call a mayday when", h("ul.prompts", conditions)),
  );
}
