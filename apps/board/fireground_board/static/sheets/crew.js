// Check a crew in, assign it, and take its answer to a PAR.

import { h } from "../dom.js";
import { ask } from "../link/api.js";
import { soleAgency } from "../link/session.js";
import { keep, kept } from "../link/storage.js";
import { agencyOf, bare, byName, joined, place, spoken } from "../words.js";
import { answers, chips, choice, confirmFirst, field, group, number, openSheet, submit } from "./sheet.js";

const INSIDE = ["fire_attack", "backup_line", "search", "ventilation", "overhaul"];
const OUTSIDE = ["staging", "rit", "rehab", "command"];
const DIVISIONS = ["Basement", "1", "2", "3", "Roof", "A", "B", "C", "D"];
const ROLES = ["command", "operations", "safety", "rescue_group", "accountability"];
const nameOf = (member) => member.name ?? bare(member.id);

export function checkIn(scene) {
  const agency = soleAgency() ?? agencyOf(scene.incident);
  const report = (unit, count) => scene.report("unit.checked_in", { unit, count: count && Number(count) });
  const rostered = h("div");
  const offer = (crews) => {
    const others = crews.filter(([unit]) => !scene.crew(unit)).sort((a, b) => byName(a[0], b[0]));
    const taps = others.map(([unit, count]) => choice(`${scene.called(unit)} (${count})`, () => report(unit)));
    rostered.replaceChildren(...(taps.length ? [group("Or from today's roster", taps)] : []));
  };
  openSheet(
    "Check in",
    ({ unit, count, more }) => report(scene.unitNamed(unit, agency), count ?? more),
    field("Unit (for mutual aid, agency:unit)", "unit", {
      required: true,
      pattern: ".*\\S.*",
      maxlength: 64,
      autofocus: true,
      autocapitalize: "characters",
    }),
    group(
      "How many people?",
      answers("count", [1, 2, 3, 4, 5, 6]),
      number("Another number", "more"),
      submit("Check in"),
    ),
    rostered,
  );
  offer(kept(`roster/${agency}`) ?? []);
  ask(`/v1/agencies/${agency}/roster`).then(
    ({ crews }) => {
      const today = crews.map((crew) => [crew.unit, crew.members.length]);
      if (JSON.stringify(today) === JSON.stringify(kept(`roster/${agency}`))) return;
      keep(`roster/${agency}`, today);
      offer(today);
    },
    () => {},
  );
}

export function assign(scene, crew) {
  const { unit } = crew;
  const divisions = [...new Set([...DIVISIONS, ...scene.crews.map((one) => one.division).filter(Boolean)])];
  const report = ({ job, ownJob, zone, division, ownDivision, location }) => {
    const assignment = job ?? ownJob ?? crew.assignment;
    if (!assignment) return assign(scene, crew);
    const to = ownDivision ?? division;
    const stays = (to ?? null) === (crew.division ?? null);
    const comesOut = OUTSIDE.includes(job) && crew.hazard_zone;
    // A new place alone never brings a crew out, whatever its assignment is called.
    const asBefore = job || ownJob ? null : crew.hazard_zone;
    scene.report("unit.assigned", {
      unit,
      assignment,
      division: stays && comesOut ? null : to,
      location: location ?? (stays && !comesOut ? crew.location : null),
      hazard_zone: zone ? false : asBefore,
    });
  };
  openSheet(
    scene.called(unit),
    report,
    h("p", joined(spoken(crew.assignment) || "No assignment", place(crew), crew.members.map(nameOf).join(", "))),
    group("Division", chips("division", [["", "None"], ...divisions.map((one) => [one, one])], crew.division ?? "")),
    group("Inside, in the hazard zone", answers("job", INSIDE)),
    group("Outside", answers("job", OUTSIDE)),
    group(
      "Or in your own words",
      field("Assignment", "ownJob", { maxlength: 100 }),
      field("Division", "ownDivision"),
      field("Location", "location"),
      h("label.chip", h("input", { type: "checkbox", name: "zone", value: "outside" }), "Not in the hazard zone"),
      submit("Assign"),
    ),
    group(
      "Other",
      choice("PAR answer", () => answerPar(scene, crew)),
      crew.members.length > 0 && choice("Air", () => reportAir(scene, crew)),
      choice("Missing", () => reportMissing(scene, crew)),
      choice("Role", () =>
        openSheet(
          `Role of ${scene.called(unit)}`,
          ({ role }) => scene.report("role.assigned", { unit, role }),
          group("Role", answers("role", ROLES)),
        ),
      ),
      choice("Check out", () => checkOut(scene, crew)),
    ),
  );
}

function checkOut(scene, { unit, hazard_zone }) {
  const report = () => scene.report("unit.checked_out", { unit });
  if (!hazard_zone) return report();
  confirmFirst(
    `Check out ${scene.called(unit)}`,
    "The board has this crew inside.",
    "They are out, and have left",
    report,
  );
}

export function answerPar(scene, { unit, count, members }) {
  const par = scene.unsent.some((entry) => entry.type === "par.started") ? null : scene.board.par?.par;
  const counts = Array.from({ length: Math.min(Math.max(count + 2, 7), 21) }, (_, at) => at);
  openSheet(
    `PAR answer of ${scene.called(unit)}`,
    (said) => scene.report("par.reported", { par, unit, count: Number(said.count), missing: said["missing[]"] }),
    h("p", count ? `The board has ${count} on this crew.` : "The board has no head count for this crew."),
    members.length > 0 &&
      group(
        "Who is not with them?",
        chips(
          "missing[]",
          members.map((one) => [one.id, nameOf(one)]),
        ),
      ),
    group("How many did they count?", answers("count", [...new Set([...counts, count])])),
  );
}

function reportAir(scene, { unit, members }) {
  openSheet(
    `Air of ${scene.called(unit)}`,
    ({ member, psi }) => scene.report("air.reported", { member, psi: Number(psi) }),
    group(
      "Who",
      chips(
        "member",
        members.map((one) => [one.id, nameOf(one)]),
        null,
        { required: true },
      ),
    ),
    h("div.row", number("psi", "psi", { required: true }), submit("Record")),
  );
}

function reportMissing(scene, { unit, members }) {
  openSheet(
    `Missing from ${scene.called(unit)}`,
    ({ member, name }) => scene.report("member.missing", member ? { member } : { unit, name: name ?? "Unknown" }),
    group(
      "Who",
      chips(
        "member",
        members.map((one) => [one.id, nameOf(one)]),
      ),
      field("Name", "name"),
    ),
    h("div.row", submit("Report missing", null, null, ".danger")),
  );
}

export function accountFor(scene, { id, unit, name }) {
  const person = id ? { member: id } : { unit, name };
  openSheet(
    name ?? (id ? scene.called(id) : "Missing"),
    () => {},
    h("p.large", "Only when someone has seen or heard this person."),
    h(
      "div.row",
      id &&
        unit &&
        choice(`Back with ${scene.called(unit)}`, () => scene.report("member.checked_in", { member: id, unit })),
      choice("Safe, and has left the scene", () => scene.report("member.checked_out", person)),
    ),
  );
}
