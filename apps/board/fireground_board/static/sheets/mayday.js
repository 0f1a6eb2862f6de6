// What command enters about a mayday after it has been recorded.

import { h } from "../dom.js";
import { reportOn } from "../scene.js";
import { bare, joined, spoken, who } from "../words.js";
import { answers, chips, confirmFirst, field, group, number, openSheet, submit } from "./sheet.js";

const CAUSES = [
  "lost",
  "trapped",
  "fall",
  "collapse",
  "flashover",
  "low_air",
  "injured",
  "medical",
  "missing",
  "other",
];
const FOUND = ["rescued", ["self_rescued", "Self-rescued"], "accounted_for", "recovered"];
const NOT_FOUND = ["cancelled", "duplicate", ["effort_terminated", "Effort terminated: still missing"]];

export const titleOf = (mayday) => (mayday.mayday ? `Mayday ${mayday.mayday}` : "Mayday");

/** `scene` is null for a mayday that has no incident yet. Only what was changed is reported. */
export function enterLunar(scene, mayday) {
  const crews = scene?.crews ?? [];
  const people = h("div.row");
  const listPeople = (unit) => {
    const members = crews.find((crew) => crew.unit === unit)?.members ?? [];
    const options = members.map((one) => [one.id, one.name ?? bare(one.id)]);
    people.replaceChildren(
      ...chips("member", options.length ? [["", "Not known"], ...options] : [], mayday.member ?? ""),
    );
  };
  const report = ({ otherUnit, ...said }) => {
    if (otherUnit) Object.assign(said, { unit: otherUnit, member: undefined });
    if (said.air_psi) said.air_psi = Number(said.air_psi);
    const news = Object.entries(said).filter(([name, value]) => value !== undefined && value !== mayday[name]);
    if (news.length) reportOn(mayday, "mayday.updated", Object.fromEntries(news));
  };
  const text = (label, name, more) => field(label, name, { value: mayday[name], ...more });
  const units = crews.map((crew) => [crew.unit, scene.called(crew.unit)]);
  listPeople(mayday.unit);
  openSheet(
    `${titleOf(mayday)}: ${scene?.profile?.mnemonic.name ?? "LUNAR"}`,
    report,
    h("div.row", text("Location", "location")),
    mayday.isNamed
      ? h("p.large", `${who(mayday, mayday.incident)}. Anyone else needs a mayday of their own.`)
      : [
          group(
            "Unit",
            chips("unit", units, mayday.unit, { onchange: (event) => listPeople(event.target.value) }),
            field(units.length ? "Another unit" : "Unit", "otherUnit", { maxlength: 64 }),
          ),
          group("Who", people, text("Name", "name")),
        ],
    h(
      "div.row",
      text("Assignment", "assignment"),
      number("Air, psi", "air_psi", { value: mayday.air_psi }),
      text("Resources needed", "needs"),
    ),
    group("What is wrong", chips("cause", CAUSES, mayday.cause)),
    h("div.row", text("Heard on channel", "channel", { maxlength: 64 })),
    h("div.row.stuck", submit("Save")),
  );
}

export function sendRit(scene, mayday) {
  const free = scene.crews.filter((crew) => !scene.maydaysOf(crew.unit).length);
  const option = (crew) => [
    crew.unit,
    joined(scene.called(crew.unit), crew.hazard_zone && "inside", spoken(crew.assignment)),
  ];
  const isReady = (crew) => crew.assignment === "rit" && !crew.rescuing;
  const report = ({ unit, other, entry }) => {
    if (!unit && !other) return sendRit(scene, mayday);
    const data = { unit: unit ?? other, entry };
    if (mayday) reportOn(mayday, "rit.deployed", data);
    else scene.report("rit.deployed", data);
  };
  const ready = free
    .filter(isReady)
    .map(({ unit }) => submit(`Send ${scene.called(unit)}`, "unit", unit, ".main.large"));
  openSheet(
    mayday ? `Send a RIT for ${who(mayday, mayday.incident)}` : "Send a RIT",
    report,
    group("Standing by", ready.length ? ready : h("p.large", "No RIT is standing by.")),
    h("div.row", field("Way in, if you want it recorded", "entry")),
    group(
      "Any other company",
      answers("unit", free.filter((crew) => !isReady(crew)).map(option)),
      field("Unit", "other"),
      submit("Send", null, null, ""),
    ),
  );
}

export function reportRit(scene, unit) {
  openSheet(
    `Progress of ${unit ? scene.called(unit) : "the RIT"}`,
    (said) => scene.report("rit.reported", { unit, ...said }),
    h("div.row", field("What they said", "text")),
    group("They are", answers("status", ["searching", "located", "extricating", "out"])),
  );
}

export function endMayday(mayday) {
  openSheet(
    `End ${titleOf(mayday).toLowerCase()}: ${who(mayday, mayday.incident)}`,
    (said) => reportOn(mayday, "mayday.terminated", said),
    group("Found", chips("outcome", FOUND, null, { required: true })),
    group("Otherwise", chips("outcome", NOT_FOUND)),
    group("Injury", chips("injury", [["none", "Not injured"], "injured", "fatal"])),
    h("div.row.stuck", submit("End the mayday", null, null, ".danger")),
  );
}

export function makeReal(mayday) {
  const warning =
    "The drill ends and the incident is live: dispatch and the pagers hear of it. Say so on the radio too.";
  confirmFirst("A real mayday", warning, "Yes, it is REAL", () => reportOn(mayday, "mayday.updated", { real: true }));
}
