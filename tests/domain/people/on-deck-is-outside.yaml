title: "Crews on deck and recycling are outside, so they are not still inside after the evacuation"
profile: fire-west
agency: metro
channels: [TAC2, TAC3]
start: 2026-03-14T02:10:00Z
incident: {id: 26-1042, type: structure_fire, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: E1, kind: engine, count: 3}}
  - {at: 3m30s, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 3m35s, type: role.assigned, data: {role: command, unit: BC1}}
  - {at: 4m, type: unit.checked_in, data: {unit: L1, kind: ladder, members: [{id: 201, name: Dogwood}, {id: 202, name: Elm}, {id: 203, name: Fir}]}}
  - {at: 4m20s, type: unit.checked_in, data: {unit: E2, kind: engine, count: 4}}
  - {at: 4m40s, type: unit.checked_in, data: {unit: R1, kind: special_service, count: 4}}
  - {at: 5m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
  - {at: 5m10s, type: unit.assigned, data: {unit: L1, assignment: search, division: "2"}}
  - {at: 5m30s, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 6m, type: unit.assigned, data: {unit: E2, assignment: on_deck, location: side A}}
  - {at: 15m, type: unit.assigned, data: {unit: E1, assignment: recycle}}
  - {at: 16m, type: evacuation.ordered}
until: 27m
expect:
  - {type: alert.raised, data: {kind: still_inside, unit: "metro:E2"}, count: 0}
  - {type: alert.raised, data: {kind: still_inside, unit: "metro:E1"}, count: 0}
  - {type: alert.raised, data: {kind: work_cycle, unit: "metro:E2"}, count: 0}
  - {type: alert.raised, data: {kind: work_cycle, unit: "metro:E1"}, count: 0}
  # A control: L1 really is inside.
  - {type: alert.raised, data: {kind: still_inside, unit: "metro:L1"}, count: 1}
