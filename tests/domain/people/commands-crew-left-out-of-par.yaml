title: A PAR calls the crew of an engine whose officer has command
profile: three-ws
agency: metro
channels: [TAC2, TAC3]
start: 2026-03-14T02:10:00Z
incident: {id: 26-1042, type: structure_fire, address: 12 Mill Lane, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: E1, kind: engine, members: [{id: 101, name: Alder, role: officer}, {id: 102, name: Birch}, {id: 103, name: Cedar}]}}
  - {at: 3m5s, type: role.assigned, data: {role: command, unit: E1}}
  - {at: 3m10s, type: unit.assigned, data: {unit: E1, assignment: command}}
  - {at: 3m20s, type: unit.checked_in, data: {unit: R1, count: 4}}
  - {at: 3m30s, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 9m, type: par.started, data: {}}
  - {at: 9m10s, type: par.reported, data: {unit: R1, count: 4}}
until: 10m
expect:
  - {type: par.started, data: {expected: ["metro:E1", "metro:R1"]}, count: 1}
  - {type: par.completed, data: {all_accounted: true}, count: 0}
