// Finding an incident.

import { request } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { textField } from "../../../shared/forms.js";
import { capitalize, spoken, withoutAgency } from "../../../shared/wording.js";
import { dateField, selectField } from "../../parts/fields.js";
import { filters, heading, nextPage, section, table } from "../../parts/page.js";
import { dateRange, when } from "../../parts/times.js";
import { addressOf } from "../../route.js";
import { oneIncident } from "./incident.js";

const MODES = [
  ["", "Any"],
  ["live", "Live"],
  ["drill", "Drill"],
  ["history", "Imported"],
];
const MAYDAYS = [
  ["", "With or without"],
  ["true", "With a mayday"],
];

/** @type {import("../../types.js").Screen} */
export const incidentsScreen = {
  path: "incidents",
  title: "Incidents",
  roles: ["analyst", "command", "trainer", "admin"],
  build: ({ id, query }) => (id ? oneIncident(id) : listOfIncidents(query)),
};

/** @param {{incident: string, mode?: string}} about */
export const incidentLink = ({ incident, mode }) => [
  h("a", { href: addressOf("incidents", incident) }, withoutAgency(incident)),
  mode === "drill" && [" ", h("span.flag.drill", "Drill")],
];

/** @param {Record<string, string>} query */
async function listOfIncidents(query) {
  const { from, to, ...others } = query;
  /** @type {Api.Incidents} */
  const { incidents, next } = await request(
    `/v1/incidents?${new URLSearchParams({ ...others, ...dateRange(query) })}`,
    { timeout: 60_000 },
  );
  return [
    heading("Incidents", null),
    filters(
      textField("Number or address", "text", { value: query.text, maxlength: 100 }),
      textField("Unit", "unit", { value: query.unit }),
      dateField("From", "from", from),
      dateField("To", "to", to),
      selectField("Kind", "mode", MODES, query.mode),
      selectField("Maydays", "with_mayday", MAYDAYS, query.with_mayday),
    ),
    section(
      "Newest first",
      null,
      table(
        incidents,
        {
          Incident: incidentLink,
          Opened: ({ opened_at }) => when(opened_at),
          Address: ({ address }) => address,
          Type: ({ type }) => capitalize(spoken(type)),
          Units: ({ units }) => units.length,
          Maydays: ({ maydays, open_maydays }) =>
            open_maydays ? h("span.flag.down", `${open_maydays} open`) : maydays || "",
          Status: ({ status }) => capitalize(status),
        },
        "No incident fits.",
      ),
      nextPage(next),
    ),
  ];
}
