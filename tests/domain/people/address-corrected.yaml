title: A wrong address can be put right
profile: three-ws
agency: metro
channels: [TAC2, TAC3]
start: 2026-03-14T02:10:00Z
incident: {id: 26-1042, type: structure_fire, address: 12 Mill Lane, channel: TAC1}
steps:
  - {at: 2m, type: incident.updated, data: {address: 21 Mill Lane}}
  - {at: 3m, type: unit.checked_in, data: {unit: E1, kind: engine, members: [{id: 101, name: Alder, role: officer}, {id: 102, name: Birch}, {id: 103, name: Cedar}]}}
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
until: 5m
expect:
  - {board: {address: 21 Mill Lane}}
