title: A crew working outside, in a side that command has closed, is flagged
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
  - {at: 12m, type: evacuation.ordered, data: {}}
  - {at: 13m, type: unit.assigned, data: {unit: E1, assignment: exposure, division: D, location: alley, hazard_zone: false}}
  - {at: 14m, type: par.started, data: {}}
  - {at: 14m10s, type: par.reported, data: {unit: E1, count: 3}}
  - {at: 14m20s, type: par.reported, data: {unit: R1, count: 4}}
  - {at: 20m, type: zone.closed, data: {division: D, text: The wall may fall}}
until: 26m
expect:
  - {type: alert.raised, data: {kind: par_due}, at: 20m, count: 1}
  - {type: alert.raised, data: {kind: in_closed_zone, unit: "metro:E1"}, count: 1}
