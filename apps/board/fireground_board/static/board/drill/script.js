// The script of the practice drill: a floor collapses under the attack crew.

/**
 * @typedef {object} Step
 * @property {number} afterSeconds How long after the previous step this one is played.
 * @property {Api.ReportPair[]} reports
 * @property {string} [coaching] What the board tells the user from this step on.
 * @property {boolean} [byRit] The step waits until a RIT has been sent in, and its reports are that crew's.
 */

/**
 * The members' ids are on no roster, so that a real member or radio is never taken for one of these.
 * @type {(unit: string, kind: string, ...names: string[]) => Api.ReportPair}
 */
const checkIn = (unit, kind, ...names) => [
  "unit.checked_in",
  { unit, kind, members: names.map((name) => ({ id: `DRILL-${name}`, name })) },
];

/** @type {(unit: string, assignment: string, division?: string, location?: string) => Api.ReportPair} */
const assign = (unit, assignment, division, location) => ["unit.assigned", { unit, assignment, division, location }];

/** @type {Step[]} */
export const SCRIPT = [
  {
    afterSeconds: 0,
    coaching: "You are command. Crews are arriving: tap one to assign it.",
    reports: [
      checkIn("BC1", "chief", "Rowan"),
      assign("BC1", "command"),
      ["role.assigned", { role: "command", unit: "BC1" }],
      checkIn("E1", "engine", "Alder", "Birch", "Cedar"),
    ],
  },
  {
    afterSeconds: 2,
    reports: [assign("E1", "fire_attack", "1", "kitchen"), checkIn("L1", "ladder", "Elm", "Fir", "Hazel", "Holly")],
  },
  { afterSeconds: 3, reports: [assign("L1", "search", "2"), checkIn("E2", "engine", "Larch", "Linden", "Maple")] },
  {
    afterSeconds: 3,
    reports: [assign("E2", "backup_line", "1"), checkIn("R1", "rescue", "Oak", "Pine", "Poplar", "Spruce")],
  },
  { afterSeconds: 3, reports: [assign("R1", "rit"), ["unit.dispatched", { unit: "E3", kind: "engine", count: 3 }]] },
  {
    afterSeconds: 3,
    coaching: "E3 is responding: tap it to check it in.",
    reports: [["air.reported", { member: "DRILL-Birch", psi: 2600 }]],
  },
  {
    afterSeconds: 12,
    coaching: "The floor has given way. Acknowledge the mayday, then work down the checklist.",
    reports: [
      [
        "mayday.declared",
        {
          unit: "E1",
          name: "Birch",
          location: "basement, under the kitchen",
          cause: "collapse",
          air_psi: 2200,
          needs: "a ladder and a line",
        },
      ],
    ],
  },
  {
    afterSeconds: 0,
    byRit: true,
    coaching: "The RIT is going in. Carry on with the checklist, and take a PAR.",
    reports: [],
  },
  { afterSeconds: 4, byRit: true, reports: [["rit.reported", { status: "searching" }]] },
  { afterSeconds: 12, byRit: true, reports: [["rit.reported", { status: "located" }]] },
  {
    afterSeconds: 12,
    byRit: true,
    coaching: "Birch is out. End the mayday.",
    reports: [["rit.reported", { status: "out" }]],
  },
];
