# Modelled on a published procedure of the agencies that Lee Control dispatches. Not endorsed by them.
# It has no numbered sections, so `section` gives its headings.
title: Lee Control mayday procedure

mnemonic:
  name: LUNAR
  items: [Location, Unit number, Name, Assignment and air left, Resources needed]
  section: Calling a mayday

conditions:
  - {section: Radio message, text: "You are lost, trapped or hurt in the hot zone, and cannot get out by yourself."}
  - {section: Incident command, text: Another member is missing in the hot zone.}
  - {section: Radio message, text: "Any other emergency is a Red Alert, never a mayday."}

prompts:
  - {section: Calling a mayday, text: "Give me your location, unit, name, assignment and air, and what you need."}
  - {section: Calling a mayday, text: Keep listening and tell me what changes. If nobody answers turn on your PASS.}
  - {section: Calling a mayday, text: "If you cannot be heard, press the orange button and stay on that channel."}
  - {section: Appendix B, text: Keep calm and save your air. Stay with your partner or crew.}
  - {section: Appendix B, text: "Signal with your light, and make noise with a tool or debris."}
  - {section: Appendix B, text: Look for a way out or a place of refuge. Head for light and listen for sounds.}
  - {section: Appendix B, text: "Feel along the walls for a window or door, and for a hose or life line."}
  - {section: Appendix B, text: "If you cannot move on, lie on your right side and shield your facepiece with your gloves."}

channels:
  officers_who_stay: [operations, safety]
  command_moves_if: [operations, rescue_group]

cisd:
  always: true

rules:
  missing_is_a_mayday:
    section: Incident command
    when: member.missing
    declare_mayday: missing

  # The communications centre
  broadcast_mayday:
    section: Radio message
    when: mayday.declared
    broadcast: mayday
    channels: mayday
    text: "A mayday has been sounded for {who}. {known} Clear the channel."

  emergency_operations_channel:
    section: Incident command
    when: rit.deployed
    if: {mayday_open: true}
    assign_channel: EMERGENCY-OPS

  requested_alarm:
    section: Communications center

  alarm_response:
    section: Appendix A
    when: dispatch.requested
    if: {need: alarm}
    send: {engine: 2, ladder: 1, ambulance: 1, chief: 1}

  requested_resources:
    section: Communications center

  identify_company:
    section: Communications center
    when: mayday.declared
    task: "Identify the company in trouble ({who}), then reach it on its channel or tell command"
    owner: dispatch
    # Command's answer to a call that names the company shows that it was identified, and that command was told.
    shown_by: {when: mayday.acknowledged, if: {unit: {not: null}}}

  dedicate_operator:
    section: Communications center
    when: mayday.declared
    task: "Keep one operator on {channel} alone; once in contact, do not lose it"
    owner: dispatch
    level: ongoing

  monitor_channels:
    section: Communications center
    when: mayday.declared
    task: Listen to every dispatch channel
    owner: dispatch
    level: ongoing

  ready_more_units:
    section: Communications center
    when: mayday.declared
    task: Be ready to send more alarms and ALS transport when command asks
    owner: dispatch
    level: ongoing

  relay_to_command:
    section: Communications center
    when: alert.raised
    if: {kind: wrong_channel}
    task: "{who} is on another channel: stay on it, and relay to command"
    owner: dispatch

  contact_unit:
    section: Communications center

  monitor_tactical_channels:
    section: Communications center
    when: emergency_button.pressed
    task: Listen to every tactical channel, in case the radio was switched by accident
    owner: dispatch
    level: ongoing
    once_per: activation

  notify_command:
    section: Communications center
    when: contact.attempted
    if: {target: unit, unit_reached: false}
    task: "Tell command now: {who} pressed the emergency button and does not answer"
    owner: dispatch
    done_by: {when: contact.attempted, if: {target: command, reached: true}}
    once_per: activation

  unanswered_button:
    section: Communications center
    when: contact.attempted
    if: {unit_reached: false, command_reached: false}
    send: {engine: 2, ladder: 1, ambulance: 1, chief: 1}

  # Command, at the call
  acknowledge:
    section: Incident command

  deploy_rit:
    section: Appendix A
    when: mayday.declared
    task: "Send the RIT for {who}"
    done_by: rit.deployed
    once_per: mayday

  request_alarm:
    section: Appendix A
    when: mayday.declared
    task: Ask for at least one more alarm
    done_by:
      - alarm.upgraded
      - {when: dispatch.requested, if: {need: alarm}}

  radio_silence:
    section: Appendix A
    when: mayday.declared
    task: "Clear {channel} of all other traffic"
    shown_by:
      - {when: priority_traffic.declared, if: {unit_role: [command, operations]}}
      - channel.moved

  par:
    section: Appendix A
    when: mayday.declared
    task: Take a PAR
    done_by: par.completed

  consider_evacuation:
    section: Appendix A
    when: mayday.declared
    task: Order an emergency evacuation, if conditions call for one
    level: consider
    done_by: evacuation.ordered

  # Command, once the RIT is in
  move_operations:
    section: Incident command, Appendix A
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Keep the other operations going, and move them to the emergency operations channel
    done_by: channel.moved

  backup_rit:
    section: Appendix A
    when: rit.deployed
    if: {mayday_open: true}
    task: Assign a second RIT to replace the first
    done_by: {when: unit.assigned, if: {assignment: rit}}

  support_rit:
    section: Appendix A
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Assign units to support the RIT
    shown_by: {when: unit.assigned, if: {assignment: rit_support}}

  name_new_officers:
    section: Incident command, Appendix A
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Name a new operations chief and safety officer for the original incident
    done_by: {when: role.assigned, if: {new_roles: {all: [operations, safety]}}}

  ventilate:
    section: Appendix A
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Ventilate
    shown_by: {when: unit.assigned, if: {assignment: ventilation}}

  expand_command:
    section: Appendix A
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Expand the command structure
    level: consider
    shown_by: {when: role.assigned, if: {role: {not: [command, operations, safety]}}}

  # Command, once the rescue has the channel to itself, or the RIT has reported
  provide_lighting:
    section: Appendix A
    when: [channel.moved, rit.reported]
    if: {mayday_open: true}
    once_per: operation
    task: Light the scene
    shown_by: {when: unit.assigned, if: {assignment: lighting}}

  request_als:
    section: Appendix A
    when: [channel.moved, rit.reported]
    if: {mayday_open: true}
    once_per: operation
    task: Ask for more ALS transport
    level: consider
    shown_by: {when: dispatch.requested, if: {resources: [als, ambulance]}}

  request_special_teams:
    section: Appendix A
    when: [channel.moved, rit.reported]
    if: {mayday_open: true}
    once_per: operation
    task: Ask for specialised teams
    level: consider
    shown_by: {when: dispatch.requested, if: {resources: [collapse_team, technical_rescue, hazmat, special_service]}}

  request_equipment:
    section: Appendix A
    when: [channel.moved, rit.reported]
    if: {mayday_open: true}
    once_per: operation
    task: Ask for more resources or special equipment
    level: consider
    shown_by: {when: dispatch.requested, if: {need: resources}}

  open_doors_and_windows:
    section: Appendix A
    when: [channel.moved, rit.reported]
    if: {mayday_open: true}
    once_per: operation
    task: Open or unlock the doors and windows, where that is appropriate
    level: consider

  # Command, throughout
  monitor_tactical_channel:
    section: Incident command
    when: mayday.declared
    task: "Keep command or operations, the RIT and safety listening on {channel}, and the passports up to date"
    level: ongoing

  assess_risk:
    section: Termination of rescue effort
    when: mayday.declared
    task: Weigh the risk to the rescuers, now and as conditions change
    level: ongoing

  monitor_structure:
    section: Appendix A
    when: mayday.declared
    task: Have the building's stability watched
    level: ongoing

  control_media:
    section: Appendix A
    when: [channel.moved, rit.reported]
    if: {mayday_open: true}
    once_per: operation
    task: Control the media
    level: ongoing

  # Command, at the end
  activate_cism:
    section: Appendix A, Post incident
    when: operation.ended
    task: Call the critical incident stress team
    level: consider
