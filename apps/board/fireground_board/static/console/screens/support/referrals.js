// Referrals: the list, and each one's people and windows. The server logs every look at either.

import { request } from "../../../shared/api.js";
import { now } from "../../../shared/clock.js";
import { button, h } from "../../../shared/dom.js";
import { capitalize, describePerson, joinParts, spoken, withoutAgency } from "../../../shared/wording.js";
import { confirmFirst } from "../../parts/dialog.js";
import { selectField } from "../../parts/fields.js";
import { actionButton, facts, filters, heading, nextPage, section, table } from "../../parts/page.js";
import { localDate, when } from "../../parts/times.js";
import { addressOf, navigate } from "../../route.js";
import { fetchReaders } from "./access.js";
import { fetchCoordinators } from "./coordinators.js";

const REFERRALS = "/v1/cisd/referrals";
const READER_IS_NEW_MS = 7 * 86_400_000;
const STATUSES = [
  ["open", "Open"],
  ["handled", "Handled"],
];

/** @type {import("../../types.js").Screen} */
export const referralsScreen = {
  path: "referrals",
  title: "Referrals",
  roles: ["cisd"],
  build: ({ id, query }) => (id ? oneReferral(id) : listOfReferrals({ status: "open", ...query })),
};

/** @param {Record<string, string>} query */
async function listOfReferrals(query) {
  /** @type {[Api.ReferralList, Api.Coordinator[], Api.ReferralReader[]]} */
  const [{ referrals, next }, coordinators, readers] = await Promise.all([
    request(`${REFERRALS}?${new URLSearchParams(query)}`),
    fetchCoordinators(),
    fetchReaders(),
  ]);
  // The agency's first reader is nobody's news.
  const newcomers = readers.slice(0, -1).filter(({ issued_at }) => now() - Date.parse(issued_at) < READER_IS_NEW_MS);
  const news = newcomers.map(({ name, issued_by, issued_at }) => `${name} (by ${issued_by}, ${localDate(issued_at)})`);
  return [
    heading("Referrals", "Support is offered, never ordered. Whether someone takes it is not recorded."),
    !coordinators.length &&
      h(
        "p.problem",
        "Nobody is paged about a referral. ",
        h("a", { href: addressOf("coordinators") }, "Add a coordinator"),
      ),
    news.length > 0 &&
      h(
        "p.problem",
        `Newly given access: ${news.join("; ")}. `,
        h("a", { href: addressOf("access") }, "See who has read"),
      ),
    filters(selectField("Status", "status", STATUSES, query.status)),
    section(
      "Newest first",
      null,
      table(
        referrals,
        {
          Referral: ({ id, reasons }) => [
            h("a", { href: addressOf("referrals", id) }, capitalize(reasons.join(", "))),
            h("small", id),
          ],
          Priority: priorityOf,
          Opened: ({ opened_at }) => when(opened_at),
          "Defusing by": (referral) => deadline(referral, referral.defusing_by),
          "Debriefing by": (referral) => deadline(referral, referral.debriefing_by),
        },
        `No referral is ${query.status}.`,
      ),
      nextPage(next),
    ),
  ];
}

/** @param {string} id */
async function oneReferral(id) {
  const path = `${REFERRALS}/${encodeURIComponent(id)}`;
  /** @type {Api.ReferralDetail} */
  const referral = await request(path);
  const { incident, reasons, handled_at } = referral;
  const people = referral.people.map((person, index) => ({
    ...person,
    ...referral.offers[index],
    label: nameOf(person),
  }));
  const handle = async () => {
    await request(`${path}/handling`, { method: "POST" });
    return "The referral is handled, and its reminders have stopped.";
  };
  const erase = () =>
    confirmFirst(
      "Erase this referral",
      "Only its id stays, in the log of reads. This cannot be undone.",
      "Erase",
      async () => {
        await request(path, { method: "DELETE" });
        navigate(addressOf("referrals"));
        return "The referral is erased.";
      },
    );
  /** @param {(typeof people)[number]} row */
  const offerButton = ({ person, offered_at, label }) => {
    const toggle = async () => {
      await request(`${path}/offers/${person}`, { method: offered_at ? "DELETE" : "PUT" });
      return `${label} is marked as ${offered_at ? "not yet " : ""}offered support.`;
    };
    return actionButton(offered_at ? "Undo" : "Offered", toggle, { about: label });
  };
  return [
    heading(
      capitalize(reasons.join(", ")),
      joinParts(
        `Referral ${id}`,
        incident && `incident ${withoutAgency(incident)}`,
        referral.referred_by && `from ${referral.referred_by}`,
      ),
      !handled_at && actionButton("Mark as handled", handle, { style: ".main" }),
      button("Erase", erase, ".grave"),
    ),
    section(
      "Windows",
      h("a", { href: addressOf("access", "", { referral: id }) }, "Who has read this"),
      facts({
        Priority: priorityOf(referral),
        "Defusing by": deadline(referral, referral.defusing_by),
        "Debriefing from": when(referral.debriefing_from),
        "Debriefing by": deadline(referral, referral.debriefing_by),
        "Next reminder": when(referral.remind_at),
        Handled: when(handled_at),
      }),
    ),
    section(
      "People",
      null,
      referral.origin === "flagged" &&
        h("p.quiet", "A flag lists everyone who was there, and does not say who was hurt or died."),
      table(
        people,
        {
          Who: ({ label }) => label,
          Part: ({ part }) => (part === "member" ? "Had the mayday" : capitalize(spoken(part))),
          "Offered support": ({ offered_at }) => when(offered_at) ?? h("span.quiet", "Not yet"),
          Actions: offerButton,
        },
        "Nobody of this agency is listed.",
      ),
    ),
    section(
      "Pages to coordinators",
      null,
      table(
        referral.pages,
        {
          Time: ({ created_at }) => when(created_at),
          Status: ({ status, reason }) => joinParts(capitalize(status), reason),
          Acknowledged: ({ acknowledged_at }) => when(acknowledged_at),
        },
        "Nobody has been paged.",
      ),
    ),
  ];
}

/** @param {Api.Person} person */
function nameOf(person) {
  if (person.name || person.member) return describePerson(person, null);
  return person.unit ? `The crew of ${withoutAgency(person.unit)}` : "Whoever was on duty";
}

/** @param {Api.ReferralSummary} referral */
const priorityOf = ({ priority }) => (priority === "urgent" ? h("span.flag.down", "Urgent") : "Routine");

/** @param {Api.ReferralSummary} referral @param {string} moment */
const deadline = ({ handled_at }, moment) =>
  !handled_at && Date.parse(moment) < now() ? h("span.bad", when(moment), " (passed)") : when(moment);
