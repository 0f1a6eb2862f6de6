title: Crews inside with no RIT are flagged before anyone is in trouble
profile: three-ws
agency: metro
channels: [TAC2, TAC3]
start: 2026-03-14T02:10:00Z
incident: {id: 26-1042, type: structure_fire, address: 12 Mill Lane, channel: TAC1}
steps:
  - {at: 2m, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 2m5s, type: role.assigned, data: {role: command, unit: BC1}}
  - {at: 3m, type: unit.checked_in, data: {unit: E1, kind: engine, members: [{id: 101, name: Alder, role: officer}, {id: 102, name: Birch}, {id: 103, name: Cedar}]}}
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
  - {at: 5m, type: unit.checked_in, data: {unit: L1, count: 4}}
  - {at: 6m, type: unit.assigned, data: {unit: L1, assignment: search, division: "3"}}
until: 19m
expect:
  - {type: alert.raised, data: {kind: inside_without_rit}, count: 1}
