title: "A Red Alert must show on the board, and is no mayday"
profile: lee-control
agency: metro
channels: [TAC2, TAC3]
start: 2026-03-14T02:10:00Z
incident: {id: 26-1042, type: structure_fire, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: E1, kind: engine, count: 3}}
  - {at: 3m30s, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 3m35s, type: role.assigned, data: {role: command, unit: BC1}}
  - {at: 4m, type: unit.checked_in, data: {unit: L1, kind: ladder, members: [{id: 201, name: Dogwood}, {id: 202, name: Elm}, {id: 203, name: Fir}]}}
  - {at: 4m20s, type: unit.checked_in, data: {unit: E2, kind: engine, count: 4}}
  - {at: 4m40s, type: unit.checked_in, data: {unit: R1, kind: special_service, count: 4}}
  - {at: 5m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
  - {at: 5m10s, type: unit.assigned, data: {unit: L1, assignment: search, division: "2"}}
  - {at: 5m30s, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 8m, type: priority_traffic.declared, data: {unit: L1, text: "Red Alert: the roof is sagging on side C"}}
until: 8m20s
expect:
  - {type: alert.raised, data: {unit: "metro:L1"}, at: 8m}
  - {board: {alerts: [{unit: "metro:L1"}]}}
  - {type: mayday.declared, count: 0}
