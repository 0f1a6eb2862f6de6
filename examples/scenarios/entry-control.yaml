title: Three teams go in; one skips an air report and overstays its time
profile: ../profiles/entry-control.yaml
incident: {type: structure_fire, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: P1, members: [{id: 11, name: Alder}, {id: 12, name: Birch}, {id: 13}]}}
  - {at: 3m, type: unit.checked_in, data: {unit: P2, members: [{id: 21, name: Cedar}, {id: 22}, {id: 23}]}}
  - {at: 3m, type: unit.checked_in, data: {unit: P3, members: [{id: 31, name: Elm}]}}
  - {at: 3m, type: unit.checked_in, data: {unit: P4, count: 4}}
  - {at: 3m10s, type: role.assigned, data: {role: command, unit: C1}}
  - {at: 3m20s, type: role.assigned, data: {role: entry_control, unit: C2}}
  - {at: 3m30s, type: unit.assigned, data: {unit: P4, assignment: emergency team}}
  - {at: 4m, type: unit.assigned, data: {unit: P1, assignment: fire_attack}}
  - {at: 4m, type: unit.assigned, data: {unit: P2, assignment: search}}
  - {at: 4m10s, type: signal.given, data: {signal: stage_one}}
  - {at: 4m20s, type: air.reported, data: {member: 11, psi: 4400}}
  - {at: 4m30s, type: due_out.set, data: {unit: P1, minutes: 15}}
  - {at: 4m40s, type: due_out.set, data: {unit: P2, minutes: 10}}
  - {at: 5m, type: unit.assigned, data: {unit: P3, assignment: search}}
  - {at: 5m30s, type: signal.given, data: {signal: stage_two}}
  - {at: 6m, type: unit.assigned, data: {unit: P3, assignment: staging}}
  - {at: 9m20s, type: air.reported, data: {member: 12, psi: 3300}}
  - {at: 13m, type: unit.assigned, data: {unit: P1, assignment: rehab}}
  - {at: 15m, type: unit.assigned, data: {unit: P2, assignment: rehab}}
  - {at: 15m, type: unit.checked_out, data: {unit: P3}}
until: 30m
expect:
  - {type: task.opened, data: {task: report_air, role: team_leader, unit: "metro:P1"}, count: 1}
  - {type: task.opened, data: {task: report_air, unit: "metro:P2"}, count: 2}
  - {type: task.opened, data: {task: step_up}, at: 5m, count: 1}
  - {type: task.lapsed, data: {task: keep_in_touch}, count: 3}
scores:
  - {rule: name_entry_control, outcome: met}
  - {rule: declare_stage, outcome: met}
  - {rule: decide_cover, outcome: met}
  - {rule: step_up, outcome: met}
  - {rule: emergency_team, outcome: met}
  - {rule: teams_of_two, outcome: met, count: 1}
  - {rule: withdraw_when_due, outcome: met, count: 1}
  - {rule: log_team, outcome: met, count: 1}
  - {rule: set_time_out, outcome: met, count: 2}
  - {rule: set_time_out, outcome: missed, count: 1}
  - {rule: report_air, outcome: met, count: 1}
  - {rule: report_air, outcome: missed, count: 1}
