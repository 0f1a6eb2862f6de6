title: A member's time inside goes with them to another crew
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
  - {at: 18m, type: unit.checked_in, data: {unit: E2, count: 3}}
  - {at: 18m30s, type: unit.assigned, data: {unit: E2, assignment: fire_attack, division: "1"}}
  - {at: 19m, type: member.checked_in, data: {member: 101, unit: E2}}
  - {at: 19m10s, type: unit.assigned, data: {unit: E1, assignment: rehab}}
until: 36m
expect:
  - {type: alert.raised, data: {kind: work_cycle}, at: 24m, count: 1}
