# yaml-language-server: $schema=../../docs/profile.schema.json
# Entry control for breathing apparatus, after the practice in the United Kingdom. No agency endorses it.
# The figures and the section numbers are this example's own, so put in yours.
title: Breathing apparatus entry control

signals:
  stage_one: Command tells the control room that stage one of entry control is in use
  stage_two: Command tells the control room that stage two is in use

# A team must be out before its low-pressure warning sounds.
limits:
  low_air_percent: 30

assignments:
  rit: [emergency_team]

rules:
  # Command, at the first entry
  name_entry_control:
    section: "1"
    when: unit.assigned
    if: &goes_in {hazard_zone: true}
    once_per: incident
    task: Name someone to run the entry control board
    due: 0s
    done_by: {when: role.assigned, if: {role: entry_control}}

  declare_stage:
    section: "2"
    when: unit.assigned
    if: *goes_in
    once_per: incident
    task: Tell the control room which stage of entry control is in use
    done_by: {when: signal.given, if: {signal: [stage_one, stage_two]}}

  decide_cover:
    section: "3"
    when: unit.assigned
    if: *goes_in
    once_per: incident
    task: Decide what rescue cover the wearers need
    level: consider
    shown_by: {when: unit.assigned, if: {assignment: emergency_team}}

  # Command, as the job grows
  step_up:
    section: "4"
    when: unit.assigned
    if: {hazard_zone: true, people_inside: {at_least: 7}}
    once_per: incident
    task: The job has outgrown stage one, so go to stage two
    done_by: {when: signal.given, if: {signal: stage_two}}

  emergency_team:
    section: "5"
    when: signal.given
    if: {signal: stage_two}
    task: Have an emergency team stand by
    done_by: {when: unit.assigned, if: {assignment: emergency_team}}

  teams_of_two:
    section: "6"
    when: unit.assigned
    if: {hazard_zone: true, crew_size: {below: 2}}
    task: "{who} has gone in alone: send a partner, or bring the wearer out"
    done_by:
      - {when: [member.checked_in, unit.checked_in], if: {crew_size: {at_least: 2}}}
      - &comes_out {when: unit.assigned, if: {hazard_zone: false}}

  withdraw_when_due:
    section: "7"
    when: alert.raised
    if: {kind: [due_out, low_air]}
    task: "Bring {who} out now"
    done_by: *comes_out

  # Entry control and the teams
  log_team:
    section: "8"
    when: unit.assigned
    if: *goes_in
    once_per: unit
    task: "Log the cylinder pressures of {who}"
    owner: entry_control
    shown_by: air.reported

  set_time_out:
    section: "9"
    when: unit.assigned
    if: *goes_in
    once_per: unit
    task: "Set the time by which {who} must be out"
    owner: entry_control
    done_by: due_out.set

  report_air:
    section: "10"
    when: unit.assigned
    if: *goes_in
    every: 5m
    until: *comes_out
    task: "{who} gives entry control its lowest gauge reading"
    owner: team_leader
    done_by: air.reported

  keep_in_touch:
    section: "11"
    when: unit.assigned
    if: *goes_in
    until: *comes_out
    task: "Stay in touch with {who}"
    owner: entry_control
    level: ongoing
