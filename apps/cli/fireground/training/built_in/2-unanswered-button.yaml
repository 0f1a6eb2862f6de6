title: An emergency button is pressed and nobody answers
profile: defaults
channels: [TAC2, TAC3]
incident: {type: structure_fire, address: 80 Canal Street, channel: TAC1}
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
  - {at: 1m, type: emergency_button.pressed, data: {radio: DRILL2}}
  - {at: 1m10s, type: contact.attempted, data: {target: unit, reached: false}}
  - {at: 1m25s, type: contact.attempted, data: {target: unit, reached: false}}
  - {at: 2m, type: mayday.declared, data: {unit: E1, name: Birch, location: stairwell}}
  - {at: 2m5s, type: mayday.acknowledged}
  - {at: 2m25s, type: rit.deployed, data: {unit: R1, entry: side A}}
  - {at: 4m, type: rit.reported, data: {unit: R1, status: located}}
  - {at: 6m, type: mayday.terminated, data: {outcome: rescued, injury: injured}}
