title: Another unit's crew list must not take someone off a crew that is inside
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
  - {at: 6m, type: unit.checked_in, data: {unit: L1, members: [{id: 201, name: Dogwood}, {id: 202, name: Elm}, {id: 103, name: Cedar}]}}
  - {at: 6m10s, type: unit.assigned, data: {unit: L1, assignment: staging}}
  - {at: 9m, type: par.started, data: {}}
  - {at: 9m10s, type: par.reported, data: {unit: E1, count: 2}}
  - {at: 9m20s, type: par.reported, data: {unit: L1}}
  - {at: 9m30s, type: par.reported, data: {unit: R1}}
  - {at: 11m, type: mayday.declared, data: {member: 103}}
until: 12m
expect:
  - {type: alert.raised, data: {kind: on_two_crews, member: "metro:103"}, at: 6m, count: 1}
  - {type: par.completed, data: {all_accounted: true}, count: 0}
  - {type: mayday.declared, data: {unit: "metro:E1", last_known: {division: "1"}}, count: 1}
