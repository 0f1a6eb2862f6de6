# Every figure of this fire is worked out by hand in test_figures.py.
title: Two maydays, a double, and three corrections
profile: allegany-county
agency: metro
timezone: America/New_York
channels: [TAC2]
start: 2026-04-01T02:00:00Z
incident: {id: 26-7, type: structure_fire, address: 12 Mill Lane, latitude: 39.65, longitude: -78.76, channel: TAC1}
steps:
  - {at: 1m, type: unit.dispatched, data: {unit: E1}}
  - {at: 3m, type: unit.checked_in, data: {unit: E1, kind: engine, members: [{id: 101, name: Alder}, {id: 102, name: Birch}, {id: 103, name: Cedar}]}}
  - {at: 3m30s, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 3m40s, type: role.assigned, data: {role: command, unit: BC1}}
  - {at: 4m, type: unit.checked_in, data: {unit: L1, kind: ladder, count: 3}}
  - {at: 4m30s, type: unit.checked_in, data: {unit: R1, count: 4}}
  - {at: 4m40s, type: unit.checked_in, data: {unit: "county:E7", count: 4}}
  - {at: 5m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1", location: kitchen}}
  - {at: 5m30s, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 6m, type: unit.assigned, data: {unit: L1, assignment: search, division: "2"}}
  - {at: 8m, type: par.started}
  - {at: 8m10s, type: par.reported, data: {unit: E1}}
  - {at: 8m20s, type: par.reported, data: {unit: L1}}
  - {at: 8m30s, type: par.reported, data: {unit: R1}}
  - {at: 8m40s, type: par.reported, data: {unit: E7}}
  - {at: 11m, type: mayday.declared, data: {unit: E1, name: Birch, location: basement, cause: collapse}}
  - {at: 11m5s, type: mayday.declared, data: {unit: E1}}
  - {at: 11m20s, type: task.completed, data: {task: announce_mayday}}
  - {at: 11m30s, type: rit.deployed, data: {unit: L1, mayday: 1}}
  - {at: 11m31s, type: unit.assigned, data: {unit: L1, assignment: search, division: "2"}}
  - {at: 11m50s, type: rit.deployed, data: {unit: R1, mayday: 1, entry: side C}}
  - {at: 12m, type: channel.moved}
  - {at: 12m10s, type: task.completed, data: {task: forward_information, owner: dispatch}}
  - {at: 12m20s, type: task.declined, data: {task: brief_rit, reason: they were already moving}}
  - {at: 13m30s, type: mayday.acknowledged, data: {mayday: 1}}
  - {at: 13m40s, type: mayday.terminated, data: {mayday: 2, outcome: duplicate}}
  - {at: 14m, type: task.completed, data: {task: radio_silence}}
  - {at: 14m30s, type: task.completed, data: {task: expand_command}}
  - {at: 15m15s, type: rit.reported, data: {unit: R1, status: located}}
  - {at: 16m, type: mayday.declared, data: {unit: L1, cause: lost}}
  - {at: 16m18s, type: mayday.acknowledged}
  - {at: 17m, type: mayday.terminated, data: {mayday: 3, outcome: self_rescued, injury: none}}
  - {at: 17m, type: unit.assigned, data: {unit: L1, assignment: rehab}}
  - {at: 19m, type: mayday.terminated, data: {outcome: rescued, injury: injured}}
  - {at: 19m30s, type: unit.assigned, data: {unit: E1, assignment: rehab}}
  - {at: 19m30s, type: unit.assigned, data: {unit: R1, assignment: rehab}}
  - {at: 21m, type: unit.assigned, data: {unit: L1, assignment: overhaul}}
  - {at: 22m, type: benchmark.reported, data: {benchmark: under_control}}
  - {at: 25m, type: unit.checked_out, data: {unit: L1}}
  - {at: 30m, type: incident.closed}
  - {at: 9h, type: correction.made, data: {author: Chief Hazel, type: mayday.acknowledged, nth: 1, time: "2026-04-01T02:11:08Z", reason: From the radio recording}}
  - {at: 9h1m, type: correction.made, data: {author: Chief Hazel, type: rit.deployed, nth: 1, in_error: true, reason: The wrong unit was tapped}}
  - {at: 9h2m, type: correction.made, data: {author: Chief Hazel, type: par.started, time: "2026-04-01T02:07:55Z", reason: From the radio recording}}
  - {at: 9h3m, type: note.added, data: {author: Chief Hazel, text: Side C was blocked by a parked van.}}
