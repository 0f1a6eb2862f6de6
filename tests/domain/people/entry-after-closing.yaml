title: A crew that goes in after the closing reopens the incident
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
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
  - {at: 10m, type: unit.assigned, data: {unit: E1, assignment: rehab}}
  - {at: 11m, type: incident.closed, data: {}}
  - {at: 15m, type: unit.assigned, data: {unit: E1, assignment: overhaul}}
until: 40m
expect:
  - {type: incident.reopened, at: 15m, count: 1}
  - {type: alert.raised, data: {kind: work_cycle, unit: "metro:E1"}, at: 35m, count: 1}
  - {board: {status: open}}
