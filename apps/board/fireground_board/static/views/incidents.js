// The list of incidents, and the two ways to begin one.

import { button, h, panel } from "../dom.js";
import { startDrill } from "../drill.js";
import { ask } from "../link/api.js";
import { now } from "../link/clock.js";
import { mayAct, session, soleAgency } from "../link/session.js";
import { randomId } from "../link/storage.js";
import { addressOf, go } from "../route.js";
import { answers, chips, field, group, openSheet, submit } from "../sheets/sheet.js";
import { bare, counted, joined, since, spoken } from "../words.js";

export function incidents({ open, closed }) {
  return [
    h(
      "div.row",
      mayAct("command") && button("Start the practice drill", drill, open.length ? "" : ".main"),
      mayAct("command", "dispatcher") && button("Open an incident", () => openIncident()),
      button("Find by number", find),
    ),
    panel(
      "Open",
      open.length ? byUrgency(open).map((one) => row(one, "command")) : h("p.quiet", "No incident is open."),
    ),
    closed.length > 0 &&
      panel(
        "Closed lately",
        closed.map((one) => row(one, "review")),
      ),
  ];
}

/** A real emergency, then a drill's, then the rest as they came: newest first. */
export function byUrgency(listed) {
  const rank = (one) => (one.open_maydays ? 0 : one.open_buttons ? 1 : 4) + (one.mode === "drill" ? 2 : 0);
  return [...listed].sort((a, b) => rank(a) - rank(b));
}

export const marks = (one) => [
  one.mode === "drill" && h("span.flag.drill", "DRILL"),
  one.unplaced && h("span.flag", { key: "unplaced" }, "NO INCIDENT FOUND"),
  one.open_maydays > 0 && h("span.flag.down", { key: "mayday" }, counted(one.open_maydays, "mayday").toUpperCase()),
  one.open_buttons > 0 && h("span.flag.down", { key: "button" }, "EMERGENCY BUTTON"),
];

function row(one, view) {
  const when = one.closed_at ? new Date(one.opened_at).toLocaleString() : since(one.opened_at, now());
  const about = joined(
    one.address && bare(one.incident),
    one.agency,
    spoken(one.type),
    !one.closed_at && `${one.personnel} on scene`,
    when,
  );
  const words = h("div.words", h("strong", one.address ?? bare(one.incident)), h("small", about));
  return h("a.listed", { key: one.incident, href: addressOf(view, one.incident) }, words, marks(one));
}

const agencies = () => session().agencies.map((one) => [one.agency, one.name]);
const whichAgency = (chosen) =>
  !soleAgency() && group("Agency", chips("agency", agencies(), chosen, { required: true }));

function drill() {
  const start = ({ agency = soleAgency() }) =>
    startDrill(agency).catch((trouble) =>
      openSheet("The drill did not start", () => {}, h("p.large", trouble.message)),
    );
  if (soleAgency()) start({});
  else openSheet("Practice drill", start, group("By which agency's procedure?", answers("agency", agencies())));
}

/** The number is made here, so that trying again cannot open a second incident. */
function openIncident(said = { id: randomId(4).toUpperCase() }, problem = null) {
  const open = (entered) => {
    const { agency = soleAgency(), "drill[]": drill, ...details } = entered;
    ask("/v1/incidents", { method: "POST", body: { ...details, drill: Boolean(drill) }, agency }).then(
      ({ events }) => go("command", events[0].incident),
      (trouble) => openIncident(entered, trouble.message),
    );
  };
  const text = (label, name, more) => field(label, name, { value: said[name], ...more });
  openSheet(
    "Open an incident",
    open,
    problem && h("p.unsent", { role: "alert" }, `Not opened: ${problem}`),
    whichAgency(said.agency),
    h("div.row", text("Address", "address", { autofocus: true }), text("Type", "type")),
    h("div.row", text("Channel", "channel"), text("Number", "id", { required: true })),
    h("div.row", chips("drill[]", [["yes", "This is a drill"]], said["drill[]"]?.[0]), submit("Open")),
  );
}

function find() {
  const review = ({ agency = soleAgency(), id = "" }) =>
    go("review", id.includes(":") ? id : `${agency}:${id.toUpperCase()}`);
  openSheet(
    "Find an incident",
    review,
    whichAgency(),
    h("div.row", field("Number", "id", { required: true, autofocus: true }), submit("Review")),
  );
}
