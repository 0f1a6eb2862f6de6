# Modelled on a chiefs' committee's published procedure (2016). Not endorsed by it.
# It has no numbered sections, so `section` gives its headings and counts their items.
title: Who, where, what mayday procedure

mnemonic:
  name: The three Ws
  items: [Who needs help, Where they are, What is wrong]
  section: Procedure

conditions:
  - {section: Purpose, text: "You are disoriented, lost, hurt or trapped."}
  - {section: Purpose, text: Your air is low or gone.}
  - {section: Procedure, text: You or one of your team faces any other threat to life and needs help.}

prompts:
  - {section: Procedure, text: "Who needs help, where are you, and what is wrong?"}
  - {section: Procedure, text: "Give me a LUNAR: location, unit, last name, assignment, reason and resources."}
  - {section: Procedure, text: Now turn on your PASS.}
  - {section: Procedure, text: "Keep me up to date, above all if you are moving."}
  - section: Procedure
    text: If two calls get no answer, turn the selector to its stop, press the emergency button and call dispatch.
  - {section: Cancelling a mayday, text: "If you free yourself and need no help, cancel through command."}

timers:
  rit_report_due: 5m

rules:
  # The ECC
  alert_all_units:
    section: ECC 1
    when: mayday.declared
    broadcast: mayday
    tone: alert
    text: "All units, mayday for {who}. {known}"

  mayday_response:
    section: ECC 2
    when: mayday.declared
    send: {als: 2, engine: 3, special_service: 2}

  monitor_channels:
    section: ECC 3
    when: mayday.declared
    task: Listen closely on every channel for the people in trouble
    owner: dispatch
    level: ongoing

  # Command, at the call
  acknowledge:
    section: Incident command 1

  request_lunar:
    section: Incident command 1
    when: mayday.declared
    task: Ask for a LUNAR
    level: consider
    shown_by: mayday.updated

  find_last_known_location:
    section: Incident command 2
    when: alert.raised
    if: {kind: mayday_unacknowledged}
    task: "If {who} cannot be reached, get the last known location from accountability. {known}"
    shown_by: {when: mayday.updated, if: {location: {not: null}}}
    until: mayday.acknowledged

  deploy_rit:
    section: Incident command 3
    when: mayday.declared
    task: "Send the RIT, and whatever else the rescue needs, for {who}"
    done_by: rit.deployed
    once_per: mayday

  radio_silence:
    section: Incident command 4
    when: mayday.declared
    task: "Silence other traffic on {channel}, or move it to another channel"
    shown_by:
      - channel.moved
      - {when: priority_traffic.declared, if: {unit_role: command}}

  par:
    section: Incident command 5
    when: mayday.declared
    task: Take a PAR of the working units
    done_by: par.completed

  notify_dispatch:
    section: Incident command 6
    when: mayday.declared
    task: Tell the ECC that a mayday has been called
    shown_by: dispatch.requested

  # Command, once the RIT is in
  expand_command:
    section: Incident command 7
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Call another officer to the command post to help with the mayday
    shown_by:
      - {when: role.assigned, if: {role: {not: command}}}
      - {when: dispatch.requested, if: {resources: chief}}

  backup_rit:
    section: Incident command 8
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Assign a second RIT
    done_by: {when: unit.assigned, if: {assignment: rit}}

  # Each report starts the next five minutes, until the RIT is out.
  request_rit_progress:
    section: Incident command 9
    when: [rit.deployed, rit.reported]
    if: {mayday_open: true, status: {not: out}}
    task: Get a progress report from the RIT supervisor
    due: 5m
    done_by: rit.reported

  # Command, throughout
  continue_operations:
    section: Incident command 10
    when: mayday.declared
    task: Hold sectors and crews to their assignments; none changes task without command's consent
    level: ongoing
