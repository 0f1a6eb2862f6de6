title: A crew that arrives after everyone has moved is on the channel in use
profile: allegany-county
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
  - {at: 3m45s, type: channel.moved, data: {to: TAC3}}
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
  - {at: 6m, type: unit.checked_in, data: {unit: E2, count: 3}}
  - {at: 7m, type: unit.assigned, data: {unit: E2, assignment: search}}
  - {at: 9m, type: mayday.declared, data: {unit: E2}}
until: 10m
expect:
  - {type: unit.checked_in, data: {unit: "metro:E2", channel: TAC3}, count: 1}
  - {type: mayday.declared, data: {mayday_channel: TAC3}, count: 1}
  - {type: alert.raised, data: {kind: rescue_off_channel}, count: 0}
