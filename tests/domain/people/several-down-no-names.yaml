title: A call for three unnamed people does not end when one is brought out
profile: three-ws
agency: metro
channels: [TAC2, TAC3]
start: 2026-03-14T02:10:00Z
incident: {id: 26-1042, type: structure_fire, address: 12 Mill Lane, channel: TAC1}
steps:
  - {at: 2m, type: unit.checked_in, data: {unit: BC1, kind: chief, count: 1}}
  - {at: 2m5s, type: role.assigned, data: {role: command, unit: BC1}}
  - {at: 3m, type: unit.checked_in, data: {unit: H1, count: 4}}
  - {at: 4m, type: unit.assigned, data: {unit: H1, assignment: line}}
  - {at: 14m, type: mayday.declared, data: {unit: H1, count: 3, cause: trapped}}
  - {at: 19m, type: mayday.terminated, data: {mayday: 1, outcome: rescued}}
until: 20m
expect:
  - {type: mayday.declared, data: {unit: "metro:H1"}, count: 3}
  - {type: operation.ended, count: 0}
