title: A firefighter is lost and low on air
profile: defaults
channels: [TAC2, TAC3]
incident: {type: structure_fire, address: 4 Quarry Road, channel: TAC1}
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
  - at: 1m
    type: mayday.declared
    data: {unit: E1, name: Birch, location: rear storeroom, air_psi: 1200, needs: air and a way out, cause: lost}
  - {at: 1m5s, type: mayday.acknowledged}
  - {at: 1m30s, type: rit.deployed, data: {unit: R1, entry: side C}}
  - {at: 1m45s, type: channel.moved}
  - {at: 2m, type: par.started}
  - {at: 2m10s, type: par.reported, data: {unit: E1, count: 2}}
  - {at: 2m15s, type: par.reported, data: {unit: L1, count: 3}}
  - {at: 2m20s, type: par.reported, data: {unit: R1, count: 4}}
  - {at: 3m30s, type: rit.reported, data: {unit: R1, status: located}}
  - {at: 5m, type: mayday.terminated, data: {outcome: rescued}}
