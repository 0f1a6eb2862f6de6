// What is not yet set up, worked out from the same lists that the other screens show.

import { request } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { plural } from "../../../shared/wording.js";
import { agencyPath, chosenAgency, refreshAgencies } from "../../agency.js";
import { heading, section, table } from "../../parts/page.js";
import { addressOf } from "../../route.js";
import { hearsMaydays } from "./event-types.js";

/** @typedef {{isDone: boolean, done: string, missing: string, screen: string, link: string}} Step */

/** @type {import("../../types.js").Screen} */
export const setupScreen = {
  path: "setup",
  title: "Set-up",
  roles: ["admin"],
  async build() {
    const steps = await fetchSteps();
    const missing = steps.filter((step) => !step.isDone);
    const done = steps.filter((step) => step.isDone).map((step) => h("li", step.done));
    return [
      heading("Set-up", chosenAgency()?.name),
      section(
        "Not yet set up",
        null,
        table(
          missing,
          {
            "What is missing": (step) => step.missing,
            Actions: (step) => h("a", { href: addressOf(step.screen) }, step.link),
          },
          "Nothing is missing. Run a drill to see it all work.",
        ),
      ),
      done.length > 0 && section("In place", null, h("ul", done)),
    ];
  },
};

/** @returns {Promise<Step[]>} */
async function fetchSteps() {
  /** @type {[Api.Keys, Api.Roster, Api.Contacts, Api.Subscriptions, Api.CisdCoverage, Api.DeliveryLog, void]} */
  const [{ keys }, { crews }, { contacts }, { subscriptions }, coverage, { deliveries }] = await Promise.all([
    request(agencyPath("keys")),
    request(agencyPath("roster")),
    request("/v1/notifications/contacts"),
    request("/v1/notifications/subscriptions"),
    request("/v1/cisd/coverage"),
    request("/v1/notifications/deliveries?limit=200"),
    refreshAgencies(),
  ]);
  const { timezone, timezone_chosen = false, channels = [], profile } = chosenAgency() ?? {};
  const members = crews.flatMap((crew) => crew.members);
  const failing = [...contacts, ...subscriptions].filter(
    ({ id }) => deliveries.find(({ recipient }) => recipient === id)?.reason,
  );
  return [
    {
      isDone: contacts.some(hearsMaydays),
      done: "Someone is paged for a mayday.",
      missing: "Nobody is paged for a mayday.",
      screen: "contacts",
      link: "Add a contact",
    },
    {
      isDone: keys.some(({ roles }) => roles.includes("command") && !roles.includes("admin")),
      done: "Command has a key of its own.",
      missing: "No tablet has a key of its own, so command would need an admin's.",
      screen: "keys",
      link: "Pair a tablet",
    },
    {
      isDone: members.some((member) => member.radio),
      done: `The roster has ${plural(members.length, "member")}, with radios.`,
      missing: `${members.length ? "The roster lists no radios" : "There is no roster"}, so an emergency button names nobody.`,
      screen: "roster",
      link: "Load the roster",
    },
    {
      isDone: channels.length > 0,
      done: `Dispatch can assign ${channels.join(", ")}.`,
      missing: "Dispatch has no channel to assign in a mayday.",
      screen: "agencies",
      link: "Add channels",
    },
    {
      isDone: timezone_chosen || timezone !== "UTC",
      done: `The time zone is ${timezone}.`,
      missing: "No time zone is set, so a CAD's local times may be misread.",
      screen: "agencies",
      link: "Set the time zone",
    },
    {
      isDone: profile !== "defaults",
      done: `Incidents run by the procedure ${profile}.`,
      missing: "Incidents run by the software's defaults, and not by your own procedure.",
      screen: "agencies",
      link: "Choose a procedure",
    },
    {
      isDone: subscriptions.length > 0,
      done: "A webhook is subscribed.",
      missing: "No webhook is subscribed, so a CAD hears of a mayday only if it reads the feed.",
      screen: "webhooks",
      link: "Add a webhook",
    },
    {
      isDone: !coverage.agencies_without_coordinator.length,
      done: "Peer support has a coordinator.",
      missing: "Nobody is paged about a referral. Someone with the peer support role must add a coordinator.",
      screen: "keys",
      link: "Issue their key",
    },
    ...failing.map(({ id, name }) => ({
      isDone: false,
      done: "",
      missing: `The last delivery to ${name ?? id} failed.`,
      screen: "deliveries",
      link: "See why",
    })),
  ];
}
