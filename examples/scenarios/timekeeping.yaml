title: Dispatch misses the second time check, and command misses the third report
profile: ../profiles/timekeeping.yaml
incident: {type: Structure Fire, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: E1, count: 3}}
  - {at: 4m, type: unit.checked_in, data: {unit: L1, count: 3}}
  - {at: 18m20s, type: signal.given, data: {signal: time_given}}
  - {at: 19m, type: signal.given, data: {signal: fire_growing}}
  - {at: 19m30s, type: task.completed, data: {task: write_report_down, owner: dispatch}}
  - {at: 35m, type: signal.given, data: {signal: fire_holding}}
  - {at: 36m, type: par.started}
  - {at: 36m10s, type: par.reported, data: {unit: E1}}
  - {at: 36m20s, type: par.reported, data: {unit: L1}}
  - {at: 48m10s, type: signal.given, data: {signal: time_given}}
  - {at: 55m, type: benchmark.reported, data: {benchmark: under_control}}
  - {at: 1h20m, type: incident.closed}
expect:
  - {type: task.opened, data: {text: "Tell command: 18 minutes since the call, and 15 since the first arrival"}, at: 18m}
  - {type: task.opened, data: {task: time_check}, count: 3}
  - {type: task.opened, data: {task: review_tactics}, count: 3}
  - {type: task.opened, data: {task: keep_own_time}, at: 34m, count: 1}
scores:
  - {rule: time_check, outcome: met, count: 2}
  - {rule: time_check, outcome: missed, count: 1}
  - {rule: keep_own_time, outcome: met}
  - {rule: progress_report, outcome: met, count: 1}
  - {rule: progress_report, outcome: missed, count: 1}
  - {rule: write_report_down, outcome: met, count: 1}
  - {rule: write_report_down, outcome: unrecorded, count: 1}
  - {rule: roll_call, outcome: met, count: 1}
  - {missed: 2}
