title: A second mayday comes while the RIT is in
profile: defaults
channels: [TAC2, TAC3]
incident: {type: structure_fire, address: 215 Foundry Avenue, channel: TAC1}
steps:
  - {at: 0s, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 2s, type: role.assigned, data: {role: command, unit: BC1}}
  - at: 5s
    type: unit.checked_in
    data: {unit: E1, kind: engine, members: [{id: D1, name: Alder}, {id: D2, name: Birch, radio: DRILL2}, {id: D3, name: Cedar}]}
  - {at: 10s, type: unit.checked_in, data: {unit: L1, kind: ladder, count: 3}}
  - {at: 15s, type: unit.checked_in, data: {unit: R1, kind: special_service, count: 4}}
  - {at: 20s, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 25s, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1"}}
  - {at: 30s, type: unit.assigned, data: {unit: L1, assignment: search, division: "2"}}
  - {at: 1m, type: mayday.declared, data: {unit: E1, name: Cedar, location: kitchen, cause: collapse}}
  - {at: 1m5s, type: mayday.acknowledged}
  - {at: 1m25s, type: rit.deployed, data: {unit: R1, entry: side C}}
  - {at: 1m50s, type: unit.checked_in, data: {unit: E2, kind: engine, count: 4}}
  - {at: 2m30s, type: mayday.declared, data: {unit: L1, name: Elm, location: front bedroom, air_psi: 900}}
  - {at: 2m36s, type: mayday.acknowledged, data: {mayday: 2}}
  - {at: 3m, type: rit.deployed, data: {unit: E2, mayday: 2, entry: side A}}
  - {at: 5m, type: mayday.terminated, data: {mayday: 2, outcome: rescued}}
  - {at: 7m, type: mayday.terminated, data: {mayday: 1, outcome: rescued, injury: injured}}
