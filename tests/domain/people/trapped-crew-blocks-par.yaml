title: "The whole crew is in the mayday and cannot answer; everyone else has answered within a minute"
profile: three-ws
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
  - {at: 10m, type: mayday.declared, data: {members: [201, 202, 203], cause: collapse}}
  - {at: 10m5s, type: mayday.acknowledged, data: {mayday: 1}}
  - {at: 10m6s, type: mayday.acknowledged, data: {mayday: 2}}
  - {at: 10m7s, type: mayday.acknowledged, data: {mayday: 3}}
  - {at: 10m30s, type: rit.deployed, data: {unit: R1}}
  - {at: 10m40s, type: par.started}
  - {at: 10m45s, type: par.reported, data: {unit: E1, count: 3}}
  - {at: 10m50s, type: par.reported, data: {unit: E2, count: 4}}
  - {at: 10m55s, type: par.reported, data: {unit: R1, count: 4}}
  - {at: 18m, type: mayday.terminated, data: {mayday: 1, outcome: rescued}}
  - {at: 18m, type: mayday.terminated, data: {mayday: 2, outcome: rescued}}
  - {at: 18m, type: mayday.terminated, data: {mayday: 3, outcome: rescued}}
until: 19m
expect:
  - {type: par.completed, data: {par: 1, all_accounted: false}, at: 10m55s, count: 1}
  - {type: alert.raised, data: {kind: par_overdue}, count: 0}
scores:
  - {rule: par, outcome: met}
