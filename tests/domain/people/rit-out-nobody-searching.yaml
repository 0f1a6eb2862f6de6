title: An open mayday that no crew is working any more is flagged
profile: three-ws
agency: metro
channels: [TAC2, TAC3]
start: 2026-03-14T02:10:00Z
incident: {id: 26-1042, type: structure_fire, address: 12 Mill Lane, channel: TAC1}
steps:
  - {at: 2m, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 2m5s, type: role.assigned, data: {role: command, unit: BC1}}
  - {at: 3m, type: unit.checked_in, data: {unit: E1, kind: engine, members: [{id: 101, name: Alder, role: officer}, {id: 102, name: Birch}, {id: 103, name: Cedar}]}}
  - {at: 3m20s, type: unit.checked_in, data: {unit: R1, count: 4}}
  - {at: 3m30s, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 3m40s, type: unit.checked_in, data: {unit: R2, count: 4}}
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
  - {at: 10m, type: mayday.declared, data: {member: 102}}
  - {at: 10m5s, type: mayday.acknowledged, data: {}}
  - {at: 10m30s, type: rit.deployed, data: {unit: R1}}
  - {at: 11m, type: unit.assigned, data: {unit: R2, assignment: rit}}
  - {at: 15m, type: rit.reported, data: {unit: R1, text: Out of air and leaving without the member}}
  - {at: 16m, type: unit.assigned, data: {unit: R1, assignment: rehab}}
until: 23m
expect:
  - {type: alert.raised, data: {kind: no_rescue_under_way, mayday: 1}, count: 1}
