# Modelled on the published policy 04.02 of Queen Anne's County (revised 3 April 2014). Not endorsed by that agency.
title: Queen Anne's County mayday policy

mnemonic:
  name: LUNAR
  items: [Location, Unit number, Name, Assignment, Resources needed]
  section: V.A.2

conditions:
  - {section: V.A.1, text: "You or one of your team is lost, trapped, disoriented or hurt, and needs help."}

prompts:
  - {section: V.A.1, text: Move to a safe place if you can.}
  - {section: V.A.2, text: "Give me your location, unit, name, assignment and what you need."}
  - {section: V.A.3, text: Now turn on your PASS.}
  - {section: V.A.4, text: "If you cannot speak, press your emergency button, then your PASS, and wait. Your channel will not change."}
  - {section: V.A.5, text: Anyone without a radio turns on their PASS.}

rules:
  silent_button_is_a_mayday:
    section: V.A.4
    when: contact.attempted
    if: {target: unit, reached: false, result: null}
    declare_mayday: emergency_button

  # DES communications
  mayday_response:
    section: V.C.3
    when: mayday.declared
    send: {engine: 1, special_service: 1, als: 1}

  dedicate_operator:
    section: V.C.1
    when: mayday.declared
    task: "Keep one operator listening to the mayday and {channel} alone"
    owner: dispatch
    level: ongoing

  relay_to_command:
    section: V.C.1.a
    when: alert.raised
    if: {kind: wrong_channel}
    task: "{who} is on another channel: stay on it with them, and ask command for guidance"
    owner: dispatch

  requested_channel:
    section: V.C.2

  requested_resources:
    section: V.C.4

  requested_all_clear:
    section: V.C.5
    tone: warble
    text: Queen Anne to all personnel the MAYDAY operation has been terminated

  # Command, at the call
  acknowledge:
    section: V.A.2

  radio_silence:
    section: V.B.1
    when: mayday.declared
    task: Order radio silence, but for emergency and mayday traffic
    shown_by: {when: priority_traffic.declared, if: {unit_role: command}}

  assess_risk:
    section: V.B.2.a
    when: mayday.declared
    task: Before the RIT goes in, judge quickly whether more people can safely enter

  deploy_rit:
    section: V.B.2
    when: mayday.declared
    task: "Send the RIT to the best place to reach {who}"
    done_by: rit.deployed
    once_per: mayday

  ensure_resources:
    section: V.B.5
    when: mayday.declared
    task: Make sure of enough resources for both the mayday and the incident
    shown_by: {when: dispatch.requested, if: {need: [resources, alarm]}}

  backup_rit:
    section: V.B.2.b
    when: rit.deployed
    task: Assign more RIT crews to back up the first
    level: consider
    done_by: {when: unit.assigned, if: {assignment: rit}}

  move_operations:
    section: V.B.3.a
    when: mayday.declared
    task: Ask dispatch for a channel, and move the other operations to it
    level: consider
    done_by: channel.moved

  par:
    section: V.B.4
    when: mayday.declared
    task: Take a PAR
    level: consider
    done_by: par.completed

  # Command, throughout
  hold_mayday_channel:
    section: V.B.3
    when: mayday.declared
    task: "Run the rescue on the firefighter's own channel, {channel}"
    level: ongoing

  # Command, at the end
  announce_all_clear:
    section: V.B.6
    when: operation.ended
    task: Have dispatch send the tone and the message that end the mayday, on every channel that it affected
    done_by:
      - {when: broadcast.requested, if: {kind: all_clear}}
      - {when: dispatch.requested, if: {need: all_clear}}

  restore_channel:
    section: V.B.6.a
    when: operation.ended
    if: {one_channel: false}
    task: Bring all operations back to the original channel
    level: consider
    done_by: {when: channel.moved, if: {one_channel: true}}
    until: mayday.declared
