title: An injury can be amended to a death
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
  - {at: 9m, type: mayday.declared, data: {member: 102, cause: fall}}
  - {at: 9m5s, type: mayday.acknowledged, data: {}}
  - {at: 12m, type: mayday.terminated, data: {outcome: rescued, injury: injured}}
  - {at: 15m, type: unit.assigned, data: {unit: E1, assignment: rehab}}
  - {at: 40m, type: incident.closed, data: {}}
  - {at: 17d, type: mayday.terminated, data: {mayday: 1, outcome: rescued, injury: fatal}}
until: 18d
expect:
  - {refused: unknown, count: 0}
  - {board: {status: closed, maydays: [{mayday: 1, injury: fatal, ended_at: "2026-03-14T02:22:00Z"}]}}
