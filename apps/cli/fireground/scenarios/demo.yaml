title: A floor gives way at a house fire
profile: allegany-county
agency: metro
timezone: America/New_York
channels: [TAC2, TAC3]
incident: {id: 26-1042, type: structure_fire, address: 12 Mill Lane, channel: TAC1}
steps:
  - at: 4m
    type: unit.checked_in
    data: {unit: E1, kind: engine, members: [{id: 101, name: Alder}, {id: 102, name: Birch}, {id: 103, name: Cedar}]}
  - {at: 4m30s, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 4m40s, type: role.assigned, data: {role: command, unit: BC1}}
  - {at: 5m, type: unit.assigned, data: {unit: E1, assignment: fire_attack, division: "1", location: kitchen}}
  - {at: 5m20s, type: unit.checked_in, data: {unit: L1, kind: ladder, count: 3}}
  - {at: 5m50s, type: unit.assigned, data: {unit: L1, assignment: search, division: "2"}}
  - {at: 6m10s, type: unit.checked_in, data: {unit: R1, kind: special_service, count: 4}}
  - {at: 6m30s, type: unit.assigned, data: {unit: R1, assignment: rit}}
  - {at: 7m, type: unit.checked_in, data: {unit: "county:E7", kind: engine, count: 4}}
  - {at: 7m20s, type: unit.assigned, data: {unit: E7, assignment: staging}}
  - at: 11m
    type: mayday.declared
    data: {unit: E1, name: Birch, location: basement, air_psi: 2200, needs: a ladder and a saw, cause: collapse}
  - {at: 11m6s, type: mayday.acknowledged}
  - {at: 11m15s, type: task.completed, data: {task: announce_mayday}}
  - {at: 11m20s, type: task.completed, data: {task: radio_silence}}
  - {at: 11m25s, type: task.completed, data: {task: forward_information, owner: dispatch}}
  - {at: 11m35s, type: task.completed, data: {task: report_personnel_count, owner: dispatch}}
  - {at: 11m40s, type: task.completed, data: {task: brief_rit}}
  - {at: 11m50s, type: rit.deployed, data: {unit: R1, entry: side C}}
  - {at: 12m5s, type: unit.assigned, data: {unit: E7, assignment: rit}}
  - {at: 12m15s, type: channel.moved}
  - {at: 12m25s, type: task.completed, data: {task: continue_operations}}
  - {at: 12m30s, type: task.completed, data: {task: command_presence}}
  - {at: 12m35s, type: task.completed, data: {task: control_entry}}
  - {at: 12m40s, type: par.started}
  - {at: 12m50s, type: par.reported, data: {unit: E1, count: 2}}
  - {at: 13m, type: par.reported, data: {unit: R1}}
  - {at: 13m10s, type: par.reported, data: {unit: E7}}
  - {at: 13m25s, type: par.reported, data: {unit: L1, count: 3}}
  - {at: 14m, type: task.declined, data: {task: expand_command, reason: second chief still on the way}}
  - {at: 15m30s, type: rit.reported, data: {unit: R1, status: located}}
  - {at: 19m, type: mayday.terminated, data: {outcome: rescued, injury: injured}}
  - {at: 19m15s, type: unit.assigned, data: {unit: E1, assignment: rehab}}
  - {at: 19m20s, type: unit.assigned, data: {unit: R1, assignment: rehab}}
  - {at: 19m30s, type: dispatch.requested, data: {need: all_clear}}
  - {at: 20m, type: par.started}
  - {at: 20m10s, type: par.reported, data: {unit: E1, count: 3}}
  - {at: 20m20s, type: par.reported, data: {unit: L1, count: 3}}
  - {at: 20m30s, type: par.reported, data: {unit: R1, count: 4}}
  - {at: 20m40s, type: par.reported, data: {unit: E7, count: 4}}
  - {at: 24m, type: unit.assigned, data: {unit: L1, assignment: rehab}}
  - {at: 32m, type: incident.closed}
