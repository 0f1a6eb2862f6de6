title: The RIT is named after the first entry, does outside work, and gives one plan of two
profile: rit-leader.profile.yaml
incident: {type: structure_fire, channel: TAC1}
steps:
  - {at: 3m, type: unit.checked_in, data: {unit: E1, members: [{id: 11}, {id: 12}]}}
  - {at: 3m, type: unit.checked_in, data: {unit: L1, members: [{id: 21}, {id: 22}]}}
  - {at: 3m, type: unit.checked_in, data: {unit: R1, count: 3}}
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack}}
  - {at: 4m, type: unit.assigned, data: {unit: L1, assignment: search}}
  - {at: 4m10s, type: air.reported, data: {member: 11, psi: 4400}}
  - {at: 5m, type: unit.assigned, data: {unit: R1, assignment: RIC}}
  - {at: 5m30s, type: signal.given, data: {signal: briefed, unit: R1}}
  - {at: 6m, type: member.checked_in, data: {member: 34, unit: R1}}
  - {at: 7m, type: unit.assigned, data: {unit: R1, assignment: rit_outside_work}}
  - {at: 10m, type: mayday.declared, data: {member: 21}}
  - {at: 10m20s, type: signal.given, data: {signal: search_plan}}
  - {at: 10m30s, type: rit.deployed, data: {unit: R1}}
  - {at: 13m, type: rit.reported, data: {status: located}}
  - {at: 18m, type: mayday.terminated, data: {outcome: rescued}}
  - {at: 30m, type: incident.closed, data: {confirmed: true}}
expect:
  - {type: resources.requested, data: {resources: {rit: 1}}, at: 0s, count: 1}
  - {type: alert.raised, data: {kind: no_rit}, at: 10m, count: 0}
  - {type: task.opened, data: {task: track_crews, owner: command, role: rit}, count: 1}
scores:
  - {rule: two_out, outcome: late}
  - {rule: four_members, outcome: met}
  - {rule: get_briefing, outcome: met}
  - {rule: note_air, outcome: met, count: 1}
  - {rule: note_air, outcome: missed, count: 1}
  - {rule: hand_out_jobs, outcome: unrecorded}
  - {rule: search_plan, outcome: met}
  - {rule: removal_plan, outcome: missed}
