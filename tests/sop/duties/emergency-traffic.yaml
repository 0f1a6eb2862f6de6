title: Emergency traffic has a start and an end with no mayday
profile: emergency-traffic.profile.yaml
incident: {type: structure_fire, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: E1, count: 3}}
  - {at: 10m, type: priority_traffic.declared, data: {unit: E1, text: Wires down}}
  - {at: 10m10s, type: signal.given, data: {signal: Dispatch Heard}}
  - {at: 15m, type: signal.given, data: {signal: danger_passed}}
  - {at: 15m20s, type: signal.given, data: {signal: lift}}
expect:
  - {type: broadcast.requested, data: {rule: claim_the_air}, at: 10m, count: 1}
  - {type: task.opened, data: {task: lift_it}, at: 15m, count: 1}
  - {type: task.lapsed, at: 15m20s, count: 2}
  - {type: broadcast.requested, data: {tone: short}, at: 15m20s, count: 1}
scores:
  - {rule: confirm_heard, outcome: met}
  - {rule: lift_it, outcome: met}
