# Modelled on the published procedure of Allegany County (13 July 2010). Not endorsed by that agency.
title: Allegany County mayday policy

mnemonic:
  name: LUNAR
  items: [Location, Unit, Name, Assignment, Resources]
  section: 3.b.2

conditions:
  - {section: 3.a.1, text: "You are entangled, trapped or pinned."}
  - {section: 3.a.2, text: "Someone fell through a roof or floor, and is hurt or unaccounted for."}
  - {section: 3.a.3, text: You are caught in a flashover.}
  - {section: 3.a.4, text: "You have lost the hose or tag line in a large space, and cannot see."}
  - {section: 3.a.5, text: Your low-air alert sounds and no exit is at hand.}
  - {section: 3.a.6, text: You believe for any other reason that a crew or a member is at risk.}

prompts:
  - {section: 3.b.2, text: "Give me your location, unit, name, assignment and what you need."}
  - {section: 3.b.3, text: Repeat your mayday until you know that it was heard.}
  - {section: 3.b.4, text: Now turn on your PASS.}

rules:
  # What dispatch does by itself
  new_channel:
    section: 3.g.1
    when: mayday.declared
    assign_channel: pool

  broadcast_channel_change:
    section: 3.g.1
    when: mayday.declared
    broadcast: channel_change
    text: >-
      Mayday for {who}. {channel} is for command, the RIT and the mayday only.
      All other units keep silent and move to {new_channel}.

  next_alarm:
    section: 3.g.4
    when: mayday.declared
    raise_alarm: next

  rit_and_ems:
    section: 3.g.4
    when: mayday.declared
    send: {rit: 1, ambulance: 1}

  collapse_team:
    section: 3.g.4a
    when: [mayday.declared, mayday.repeated, mayday.updated]
    if: {cause: collapse}
    send: {collapse_team: 1}

  forward_information:
    section: 3.c.1
    when: mayday.declared
    task: "Pass command all that is known of the mayday for {who}. {known}"
    owner: dispatch
    # Command has what was passed on once it answers the mayday.
    shown_by: mayday.acknowledged

  report_personnel_count:
    section: 3.g.5
    when: mayday.declared
    task: "Tell command how many people are on the fireground: {personnel} by the board"
    owner: dispatch

  # Command, at the call
  announce_mayday:
    section: 3.c.1
    when: mayday.declared
    task: Announce the mayday again on every channel of the incident
    shown_by: {when: priority_traffic.declared, if: {unit_role: command}}

  brief_rit:
    section: 3.f.1
    when: mayday.declared
    task: "Meet the RIT: confirm the location, the best way in and any other orders"
    shown_by: {when: rit.deployed, if: {entry: {not: null}}}

  deploy_rit:
    section: 3.c.1
    when: mayday.declared
    task: "Send the RIT for {who}"
    done_by: rit.deployed
    once_per: mayday

  move_operations:
    section: 3.c.1
    when: mayday.declared
    task: Move all other operations to the channel that dispatch gives
    done_by: channel.moved

  par:
    section: 3.e.1, 3.e.2, 3.e.3
    when: mayday.declared
    task: Once they have moved, take a PAR by division, or else by unit; officers check their crews face to face
    follows: move_operations
    done_by: par.completed

  silent_crew_is_a_mayday:
    section: 3.e.1
    when: par.unanswered
    if: {attempt: {at_least: 2}, par: {at_least: 1}, mayday_open: true}
    declare_mayday: par

  # Command, once the RIT is in
  backup_rit:
    section: 3.f.2
    when: rit.deployed
    task: Form at least one more RIT now
    done_by: {when: unit.assigned, if: {assignment: rit}}

  reinforce_attack:
    section: 3.d.1
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Hold or take fire attack positions, and reinforce them with the extra alarm
    level: consider
    shown_by: {when: unit.assigned, if: {assignment: fire_attack}}

  expand_command:
    section: 3.h.4
    when: rit.deployed
    if: {mayday_open: true}
    once_per: operation
    task: Call more officers for the rescue, the fire attack and the command staff
    level: consider
    shown_by: {when: role.assigned, if: {role: {not: command}}}

  # Command, throughout
  radio_silence:
    section: 3.c.2, 3.c.3, 3.g.2, 3.g.3
    when: mayday.declared
    task: "Keep {channel} for command, the RIT and the mayday; all others work face to face where they can"
    level: ongoing

  continue_operations:
    section: 3.d.2, 3.d.3
    when: mayday.declared
    task: Keep the firefighting going; nobody stops or evacuates unless the command staff says so
    level: ongoing

  command_presence:
    section: 3.h.1
    when: mayday.declared
    task: Make command's presence felt
    level: ongoing

  control_entry:
    section: 3.h.2
    when: mayday.declared
    task: Supervise every work area, and let nobody enter without an order
    level: ongoing

  withdraw_unassigned:
    section: 3.h.3
    when: mayday.declared
    task: Keep unassigned crews out of the search and rescue area
    level: ongoing

  # Command, at the end
  announce_all_clear:
    section: 3.h.5, 3.h.6
    when: operation.ended
    if: {anyone_missing: false}
    task: Tell all units and dispatch that the mayday is all clear, and when normal operations resume
    # Command may say it on the radio without asking dispatch.
    shown_by:
      - {when: broadcast.requested, if: {kind: all_clear}}
      - {when: dispatch.requested, if: {need: all_clear}}
