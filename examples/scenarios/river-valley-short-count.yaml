title: A sixth agency, where a short count and a button are maydays and nobody changes channel
profile: ../profiles/river-valley.yaml
agency: valley
channels: [TAC2]
start: 2026-03-14T02:10:00Z
incident: {id: 26-7, type: structure_fire, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: E1, members: [{id: 1, name: Alder, radio: 71}, {id: 2, name: Birch}]}}
  - {at: 3m, type: unit.checked_in, data: {unit: L1, count: 3}}
  - {at: 3m, type: unit.checked_in, data: {unit: R1, count: 4}}
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack}}
  - {at: 4m, type: unit.assigned, data: {unit: L1, assignment: search}}
  - {at: 4m, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 15m, type: par.started}
  - {at: 15m10s, type: par.reported, data: {unit: E1, count: 2}}
  - {at: 15m20s, type: par.reported, data: {unit: L1, count: 2}}
  - {at: 15m30s, type: channel.moved, data: {to: TAC2}}
  - {at: 16m, type: dispatch.requested, data: {need: alarm}}
  - {at: 18m, type: mayday.terminated, data: {outcome: accounted_for}}
  - {at: 22m, type: emergency_button.pressed, data: {radio: 71}}
  - {at: 25m, type: benchmark.reported, data: {benchmark: under_control}}
until: 45m
expect:
  - {type: alert.raised, data: {kind: par_due}, at: 14m, count: 1}
  - {type: par.started, data: {expected: ["valley:E1", "valley:L1"]}, count: 1}
  - {type: mayday.declared, data: {unit: "valley:L1", trigger: par}, at: 15m20s, count: 1}
  - {type: resources.requested, data: {resources: {engine: 2, ladder: 1, als: 1}}, at: 15m20s, count: 1}
  - {type: channel.moved, data: {units: []}, count: 1}
  - {type: mayday.declared, data: {member: "valley:1", trigger: emergency_button}, at: 22m, count: 1}
  - {type: resources.requested, data: {resources: {engine: 1, als: 2, air_supply: 1}}, at: 22m, count: 1}
  - {type: broadcast.requested, data: {text: "Command, you are 20 minutes into this incident."}, at: 20m, count: 1}
  - {type: broadcast.requested, data: {kind: announcement}, count: 2}
