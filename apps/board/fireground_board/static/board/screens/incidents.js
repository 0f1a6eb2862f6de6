// The Incidents screen: the list of incidents, and the sheets that open one, find one or start the practice drill.

import { request } from "../../shared/api.js";
import { now } from "../../shared/clock.js";
import { button, h, panel } from "../../shared/dom.js";
import { answerButtons, chips, group, submitButton, textField } from "../../shared/forms.js";
import { agencies, canActAs, currentAgency } from "../../shared/session.js";
import { randomId } from "../../shared/storage.js";
import { joinParts, plural, spoken, timeSince, withoutAgency } from "../../shared/wording.js";
import { startDrill } from "../drill/player.js";
import { addressOf, navigate } from "../route.js";
import { openSheet } from "../sheet.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Snapshot, View } from "../types.js" */

/** @param {Snapshot} snapshot */
export function incidentsScreen({ open = [], closed = [] }) {
  const openRows = sortByUrgency(open).map((listed) => incidentRow(listed, "command"));
  const closedRows = closed.map((listed) => incidentRow(listed, "review"));
  return [
    h(
      "div.row",
      canActAs("command") &&
        button("Start the practice drill", chooseAgencyForDrill, open.length ? "" : ".main", { key: "drill" }),
      (canActAs("command") || canActAs("dispatcher")) && button("Open an incident", () => openNewIncidentSheet()),
      button("Find by number", openFindSheet),
    ),
    panel("Open", open.length ? openRows : h("p.quiet", "No incident is open.")),
    closed.length > 0 && panel("Closed lately", closedRows),
  ];
}

/**
 * Puts real emergencies first, then those of drills, then the other real incidents and drills. Equals keep the
 * server's order, which is newest first.
 * @param {Api.Listed[]} incidents
 */
export function sortByUrgency(incidents) {
  /** @param {Api.Listed} listed */
  const rank = ({ open_maydays, open_buttons, mode }) =>
    (open_maydays ? 0 : open_buttons ? 1 : 4) + (mode === "drill" ? 2 : 0);
  return [...incidents].sort((a, b) => rank(a) - rank(b));
}

/** @param {Api.Listed} listed @param {View} view @param {string} details */
export function incidentLink({ incident, address, agency, mode, unplaced, open_maydays, open_buttons }, view, details) {
  const number = withoutAgency(incident);
  return h(
    "a.listed",
    { key: incident, href: addressOf(view, incident) },
    h("div.words", h("strong", address ?? number), h("small", joinParts(address && number, agency, details))),
    mode === "drill" && h("span.flag.drill", "DRILL"),
    unplaced && h("span.flag", { key: "unplaced" }, "NO INCIDENT FOUND"),
    open_maydays > 0 && h("span.flag.down", { key: "mayday" }, plural(open_maydays, "mayday").toUpperCase()),
    open_buttons > 0 && h("span.flag.down", { key: "button" }, "EMERGENCY BUTTON"),
  );
}

/** @param {Api.Listed} listed @param {View} view */
function incidentRow(listed, view) {
  const { type, personnel, opened_at, closed_at } = listed;
  const details = closed_at
    ? [new Date(opened_at).toLocaleString()]
    : [`${personnel} on scene`, timeSince(opened_at, now())];
  return incidentLink(listed, view, joinParts(spoken(type), ...details));
}

const agencyOptions = () => agencies().map(({ agency, name }) => [agency, name]);

/** Asks for the agency, if the key has several and none is chosen. @param {string} [selected] */
const agencyField = (selected) =>
  !currentAgency() && group("Agency", chips("agency", agencyOptions(), selected, { required: true }));

function chooseAgencyForDrill() {
  /** @param {string | null} agency */
  const start = (agency) =>
    startDrill(agency).catch((error) => openSheet("The drill did not start", null, h("p.large", error.message)));
  if (currentAgency()) return start(currentAgency());
  const question = group("By which agency's procedure?", answerButtons("agency", agencyOptions()));
  openSheet("Practice drill", ({ agency }) => start(agency), question);
}

/**
 * After a failure the sheet opens again with what was entered. The incident's number is made here and not by the
 * server, so that trying again cannot open a second incident.
 * @param {FormValues} [entered] @param {string} [problem]
 */
function openNewIncidentSheet(entered, problem) {
  /** @param {FormValues} values */
  const open = (values) => {
    const { agency = currentAgency(), address, type, channel, id } = values;
    /** @type {Api.OpenIncidentBody} */
    const body = { address, type, channel, id, drill: Boolean(values["drill[]"]) };
    request("/v1/incidents", { method: "POST", body, agency }).then(
      ({ events }) => navigate("command", events[0].incident),
      (error) => openNewIncidentSheet(values, error.message),
    );
  };
  openSheet(
    "Open an incident",
    open,
    problem && h("p.unsent", { role: "alert" }, `Not opened: ${problem}`),
    agencyField(entered?.agency),
    h(
      "div.row",
      textField("Address", "address", { value: entered?.address, autofocus: true }),
      textField("Type", "type", { value: entered?.type }),
    ),
    h(
      "div.row",
      textField("Channel", "channel", { value: entered?.channel }),
      textField("Number", "id", { value: entered ? entered.id : randomId(4).toUpperCase(), required: true }),
    ),
    h("div.row", chips("drill[]", [["yes", "This is a drill"]], entered?.["drill[]"]?.[0]), submitButton("Open")),
  );
}

function openFindSheet() {
  openSheet(
    "Find an incident",
    ({ agency = currentAgency(), id = "" }) =>
      navigate("review", id.includes(":") ? id : `${agency}:${id.toUpperCase()}`),
    agencyField(),
    h("div.row", textField("Number", "id", { required: true, autofocus: true }), submitButton("Review")),
  );
}
