# yaml-language-server: $schema=../../docs/profile.schema.json
# Keeping time at an incident, after the practice in New Jersey. No agency endorses it.
# The intervals, the incident types and the section numbers are this example's own, so put in yours.
title: Incident timekeeping

signals:
  start_clock: Command asks for the clock at an incident that does not start it
  time_given: Dispatch has told command the time
  fire_growing: A progress report, that the fire is still gaining
  fire_holding: A progress report, that the fire is being held
  fire_controlled: A progress report, that the fire is under control

rules:
  # The clock starts by itself at the first arrival, but only at these kinds of incident.
  time_check:
    section: "1"
    when: unit.checked_in
    if: &high_risk {incident_type: [structure_fire, hazmat, technical_rescue]}
    once_per: incident
    every: 15m
    until: &under_control
      - {when: benchmark.reported, if: {benchmark: under_control}}
      - {when: signal.given, if: {signal: fire_controlled}}
    task: &the_time "Tell command: {elapsed} minutes since the call, and {since_arrival} since the first arrival"
    owner: dispatch
    due: 1m
    done_by: &time_given {when: signal.given, if: {signal: time_given}}

  time_check_on_request:
    section: "2"
    when: signal.given
    if: {signal: start_clock}
    every: 15m
    until: *under_control
    task: *the_time
    owner: dispatch
    due: 1m
    done_by: *time_given

  keep_own_time:
    section: "3"
    when: task.overdue
    if: {task: [time_check, time_check_on_request]}
    task: Dispatch has not given the time, so keep it yourself and report anyway
    done_by: &a_report {when: signal.given, if: {signal: [fire_growing, fire_holding, fire_controlled]}}

  progress_report:
    section: "4"
    when: task.completed
    if: {task: [time_check, time_check_on_request]}
    task: "Give dispatch a progress report: growing, holding or controlled"
    done_by: *a_report

  review_tactics:
    section: "4"
    when: [task.completed, task.overdue]
    if: {task: [time_check, time_check_on_request]}
    task: Think again about the tactics, and about more companies
    level: consider

  write_report_down:
    section: "5"
    when: task.completed
    if: {task: [progress_report, keep_own_time]}
    task: Write command's report into the dispatch log
    owner: dispatch

  roll_call:
    section: "6"
    when: unit.checked_in
    if: *high_risk
    once_per: incident
    every: 30m
    until: *under_control
    task: Take a roll call
    done_by: par.completed
