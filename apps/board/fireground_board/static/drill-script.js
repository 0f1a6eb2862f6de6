// A floor collapses under the attack crew. Each step comes `after` so many seconds; one `byRit` waits for a RIT to go in.

// The IDs are no roster's, so that a real radio or member is never taken for one of these.
const crew = (unit, kind, ...names) => [
  "unit.checked_in",
  { unit, kind, members: names.map((name) => ({ id: `DRILL-${name}`, name })) },
];
const assign = (unit, assignment, division, location) => ["unit.assigned", { unit, assignment, division, location }];

export const SCRIPT = [
  {
    after: 0,
    say: "You are command. Crews are arriving: tap one to assign it.",
    reports: [
      crew("BC1", "chief", "Rowan"),
      assign("BC1", "command"),
      ["role.assigned", { role: "command", unit: "BC1" }],
      crew("E1", "engine", "Alder", "Birch", "Cedar"),
    ],
  },
  {
    after: 2,
    reports: [assign("E1", "fire_attack", "1", "kitchen"), crew("L1", "ladder", "Elm", "Fir", "Hazel", "Holly")],
  },
  { after: 3, reports: [assign("L1", "search", "2"), crew("E2", "engine", "Larch", "Linden", "Maple")] },
  { after: 3, reports: [assign("E2", "backup_line", "1"), crew("R1", "rescue", "Oak", "Pine", "Poplar", "Spruce")] },
  { after: 3, reports: [assign("R1", "rit"), ["unit.dispatched", { unit: "E3", kind: "engine", count: 3 }]] },
  {
    after: 3,
    say: "E3 is responding: tap it to check it in.",
    reports: [["air.reported", { member: "DRILL-Birch", psi: 2600 }]],
  },
  {
    after: 12,
    say: "The floor has given way. Acknowledge the mayday, then work down the checklist.",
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
  { after: 0, byRit: true, say: "The RIT is going in. Carry on with the checklist, and take a PAR.", reports: [] },
  { after: 4, byRit: true, reports: [["rit.reported", { status: "searching" }]] },
  { after: 12, byRit: true, reports: [["rit.reported", { status: "located" }]] },
  { after: 12, byRit: true, say: "Birch is out. End the mayday.", reports: [["rit.reported", { status: "out" }]] },
];
