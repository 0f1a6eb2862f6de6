title: A request for something else is no callback, and standing conduct ends with the mayday
profile: callback.profile.yaml
incident: {type: structure_fire, channel: FIRE 1}
steps:
  - {at: 3m, type: role.assigned, data: {role: command, unit: C1}}
  - {at: 4m, type: unit.assigned, data: {unit: E1, assignment: fire_attack}}
  - {at: 4m, type: unit.assigned, data: {unit: L1, assignment: search}}
  - {at: 10m, type: mayday.declared, data: {unit: L1}}
  - {at: 10m5s, type: mayday.acknowledged}
  - {at: 10m10s, type: dispatch.requested, data: {need: alarm}}
  - {at: 10m15s, type: dispatch.requested, data: {need: resources, resources: {als: 1}}}
  - {at: 10m20s, type: role.assigned, data: {role: rescue_group, unit: C2}}
  - {at: 10m30s, type: channel.moved}
  - {at: 11m, type: dispatch.requested, data: {need: resources, resources: {callback: 1}}}
  - {at: 18m, type: mayday.terminated, data: {outcome: rescued}}
expect:
  - {type: task.completed, data: {task: call_back}, at: 11m, count: 1}
  - {type: channel.moved, data: {to: FIRE 2, stayed: ["metro:L1", "metro:C2"]}}
  - {type: task.opened, data: {level: ongoing}, count: 3}
  - {board: {tasks: []}}
scores:
  - {rule: next_alarm, outcome: met}
  - {rule: move_crews, outcome: met}
  - {missed: 0}
