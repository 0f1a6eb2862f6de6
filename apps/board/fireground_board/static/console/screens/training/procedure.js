// The agency's procedure, listed by the sections of its SOP.

import { request } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { capitalize, compareNames, joinParts, spoken } from "../../../shared/wording.js";
import { agencyPath, chosenAgency, refreshAgencies } from "../../agency.js";
import { selectField } from "../../parts/fields.js";
import { facts, filters, heading, section, table } from "../../parts/page.js";
import { addressOf } from "../../route.js";
import { profileEditor } from "./editor.js";

/** @typedef {Api.Profile["rules"][string]} Rule */

/** @type {import("../../types.js").Screen} */
export const procedureScreen = {
  path: "procedure",
  title: "Procedure",
  roles: ["trainer", "admin"],
  async build({ id, query }) {
    await refreshAgencies();
    return id ? profileEditor(id) : oneProfile(query.name ?? chosenAgency()?.profile);
  },
};

/** @param {string} name */
async function oneProfile(name) {
  /** @type {[Api.Profile, Api.Profiles]} */
  const [profile, { profiles }] = await Promise.all([
    request(agencyPath(`profiles/${encodeURIComponent(name)}`)),
    request("/v1/profiles"),
  ]);
  const { title, mnemonic, conditions = [], prompts = [], timers = {}, limits = {}, par = {} } = profile;
  const rows = [
    ...conditions.map(({ section, text }) => ({
      section,
      when: "A firefighter must call a mayday",
      what: text,
      details: "",
    })),
    ...prompts.map(({ section, text }) => ({
      section,
      when: "Read out to someone in trouble",
      what: text,
      details: "",
    })),
    {
      section: mnemonic.section,
      when: `The call gives ${mnemonic.name}`,
      what: mnemonic.items.join(", "),
      details: "",
    },
    ...Object.entries(profile.rules).map(([name, rule]) => ({
      section: rule.section,
      when: describeTrigger(rule),
      what: describeAction(rule),
      details: describeDetails(name, rule),
    })),
  ];
  /** @type {Record<string, (row: (typeof rows)[number]) => import("../../types.js").Child>} */
  const columns = { When: ({ when }) => when, What: ({ what, details }) => [what, h("small", details)] };
  const fromSop = rows.filter((row) => row.section).sort((a, b) => compareNames(a.section ?? "", b.section ?? ""));
  const names = [...new Set(profiles.map((one) => one.name))].map((one) => [
    one,
    one === chosenAgency()?.profile ? `${one} (in use)` : one,
  ]);
  const settings = Object.entries({
    ...timers,
    ...limits,
    ...Object.fromEntries(Object.entries(par).map(([key, value]) => [`par ${key}`, value])),
  });
  return [
    heading("Procedure", title, h("a", { href: addressOf("procedure", name) }, `Edit ${name}`)),
    filters(selectField("Profile", "name", names, name)),
    section(
      "By section of the SOP",
      null,
      table(
        fromSop,
        { Section: (row) => h("strong", row.section), ...columns },
        "No part of this profile names a section.",
      ),
    ),
    section(
      "With no section",
      null,
      table(
        rows.filter((row) => !row.section),
        columns,
        "Every part names its section.",
      ),
    ),
    section(
      "Timers and limits",
      null,
      facts(
        Object.fromEntries(settings.map(([key, value]) => [capitalize(spoken(key)), describeValue(value ?? "off")])),
      ),
    ),
  ];
}

/** @param {unknown} value @returns {string} */
function describeValue(value) {
  if (Array.isArray(value)) return value.map(describeValue).join(", ");
  if (typeof value === "number") return String(Math.round(value * 10) / 10);
  if (!value || typeof value !== "object") return spoken(String(value));
  return Object.entries(value)
    .map(([key, item]) => `${spoken(key)}: ${describeValue(item)}`)
    .join("; ");
}

/** @param {{when: string | string[], if?: object}} trigger */
function describeEvent({ when, if: conditions = {} }) {
  const events = [when]
    .flat()
    .map((type) => spoken(type.replace(".", " ")))
    .join(" or ");
  return Object.keys(conditions).length ? `${events} (${describeValue(conditions)})` : events;
}

/** @param {Rule} rule */
const describeTrigger = (rule) =>
  capitalize(joinParts(describeEvent(rule), rule.after && `after ${rule.after}`, rule.every && `every ${rule.every}`));

/** @param {Rule} rule */
function describeAction({
  task,
  owner = "command",
  broadcast,
  text,
  assign_channel,
  raise_alarm,
  send,
  send_by_alarm,
}) {
  if (task) return `${capitalize(spoken(owner))}: ${task}`;
  if (broadcast) return `Broadcast: “${text}”`;
  if (assign_channel) return assign_channel === "pool" ? "Assign a channel from the pool" : `Assign ${assign_channel}`;
  if (raise_alarm) return raise_alarm === "next" ? "Raise the alarm by one" : `Raise the alarm to ${raise_alarm}`;
  if (send_by_alarm)
    return `Send, by alarm: ${Object.entries(send_by_alarm)
      .map(([alarm, units]) => `from ${alarm} (${describeValue(units)})`)
      .join(", ")}`;
  if (send) return send === "requested" ? "Send what is asked for" : `Send ${describeValue(send)}`;
  return "Declare a mayday";
}

/** @param {string} name @param {Rule} rule */
function describeDetails(name, { task, level, due, done_by = [], shown_by = [] }) {
  const evidence = [...done_by, ...shown_by].map(describeEvent).join(", or ");
  return joinParts(name, task && level, due && `due in ${due}`, evidence && `shown by ${evidence}`);
}
