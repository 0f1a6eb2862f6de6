# Modelled on a published procedure of the agencies that Fire West dispatches. Not endorsed by them.
title: Fire West mayday readiness and response

mnemonic:
  name: LUNAR
  items: [Location, Unit, Name, Actions and air supply, Resources needed]
  section: "1.5"

conditions:
  - {section: "1.1", text: You cannot get out of the hazard zone safely.}
  - {section: "1.1", text: You are in any danger that you cannot resolve in 10 seconds.}
  - {section: "1.2", text: "Anyone may call, on the way, on scene or anywhere else. Call early."}

prompts:
  - {section: "1.4", text: "Give me your location, unit, name, actions and air, and what you need."}
  - {section: 4.5.4.1, text: "B.O.A.: breathe, organise, act."}
  - {section: 4.5.4.3, text: "GRAB: check your Gauge, Radio for help, Activate your PASS, control your Breathing."}
  - {section: 4.5.4.3, text: "LIVES: stay Low, Illuminate, make Volume, find an Exit, and last of all Shield your airway."}
  - {section: "1.7", text: Repeat your mayday until command answers.}
  - {section: 4.6.1, text: "If you cannot get through, press the emergency button: it takes you to dispatch."}

# 5.2.1.1 takes the on-deck crew as a rescue crew.
limits:
  on_deck_is_rit: true

rules:
  # The dispatch centre
  requested_tone:
    section: 6.1.4.1
    tone: wobble
    channels: mayday

  start_markers:
    section: 6.1.4.2
    when: mayday.acknowledged
    if: {mayday_open: true}
    broadcast: marker_on
    channels: mayday
    text: Channel markers on. Emergency traffic only.

  stop_markers:
    section: 6.1.4.4
    when: operation.ended
    broadcast: marker_off
    text: Channel markers off.

  monitor_channels:
    section: 6.1.4.3, 6.3
    when: mayday.declared
    task: "Have the whole centre listen to {channel} and every other hazard zone channel, as well as the main ones"
    owner: dispatch
    level: ongoing

  resume_monitoring:
    section: 6.1.4.4
    when: operation.ended
    task: Once emergency traffic is cancelled, go back to the main channels alone
    owner: dispatch
    level: consider
    until: mayday.declared

  second_alarm:
    section: 6.2.6
    when: mayday.declared
    if: &first_company {caller: [first_on_scene, command]}
    raise_alarm: 2

  reassure_caller:
    section: 6.2.1
    when: mayday.declared
    if: *first_company
    task: Tell the caller that help is on the way
    owner: dispatch

  keep_contact:
    section: 6.2.2, 6.2.3
    when: mayday.declared
    if: *first_company
    task: Stay in contact with the caller until other units arrive, saying only what is needed
    owner: dispatch
    level: ongoing

  remind_grab_lives:
    section: 6.2.4
    when: mayday.declared
    if: *first_company
    task: Remind the caller of GRAB LIVES
    owner: dispatch

  tell_responding_units:
    section: 6.2.5
    when: mayday.declared
    if: *first_company
    task: Make sure that every responding unit knows of the mayday
    owner: dispatch

  # Command, at the call
  acknowledge:
    section: "1.7"

  announce_mayday:
    section: 6.1.4.2
    when: mayday.declared
    task: "Declare the mayday on {channel}"
    shown_by:
      - {when: priority_traffic.declared, if: {unit_role: command}}
      - {when: dispatch.requested, if: {need: tone}}

  deploy_rit:
    section: 5.2.1.1, 5.2.1.3
    when: mayday.declared
    task: "Send whoever can reach {who} soonest: a nearby company, the on-deck crew or the RIT"
    done_by:
      - rit.deployed
      - {when: unit.assigned, if: {assignment: rescue}}
    once_per: mayday

  request_alarm:
    section: 5.2.1.5
    when: mayday.declared
    if: {alarm: {below: 2}}
    task: Balance to a second alarm
    done_by:
      - {when: alarm.upgraded, if: {level: {at_least: 2}}}
      - {when: dispatch.requested, if: {need: alarm}}

  rescue_group:
    section: 5.2.1.4
    when: mayday.declared
    task: Give the search and rescue to a rescue group supervisor
    level: consider
    done_by: {when: role.assigned, if: {role: rescue_group}}

  # Command, once a rescue crew is in
  backfill_assignment:
    section: 5.2.1.1
    when: rit.deployed
    if: {previous_assignment: {not: [null, rit, on_deck, staging, rehab, recycle, rescue]}}
    task: "Cover the job that {who} left for the rescue"
    shown_by:
      when: unit.assigned
      if: {hazard_zone: true, assignment: {not: [rescue, rit_support]}, same_unit: false}

  maintain_resources:
    section: 5.2.1.1, 5.2.1.5
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Hold the assigned resources, and have a crew in tactical reserve again
    shown_by: {when: unit.assigned, if: {assignment: [rit, on_deck, staging]}}

  improve_tenability:
    section: 5.2.1.6
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Make conditions more survivable where the firefighter is, with water or ventilation
    shown_by: {when: unit.assigned, if: {assignment: [ventilation, protection_line]}}

  increase_access:
    section: 5.2.1.7
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Open more ways in from outside, with the flow paths under control
    shown_by: {when: unit.assigned, if: {assignment: [forcible_entry, access]}}

  soften_building:
    section: 5.2.1.8
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Soften the building, and place ground ladders at any upper floors
    shown_by: {when: unit.assigned, if: {assignment: [softening, ladders]}}

  level_two_staging:
    section: 5.2.1.5
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Set up level 2 staging
    level: consider
    shown_by: {when: role.assigned, if: {role: staging}}

  # Command, throughout
  manage_communications:
    section: 5.2.1.2
    when: mayday.declared
    task: Keep up communication with the firefighter who is down
    level: ongoing

  assess_risk:
    section: 5.3, 5.4
    when: mayday.declared
    task: Apply the risk management system; the rescue must not cause another mayday
    level: ongoing

  monitor_conditions:
    section: 5.2.1.9, 5.5
    when: mayday.declared
    task: Watch the fire, the smoke and the building; have any change called as priority traffic
    level: ongoing
