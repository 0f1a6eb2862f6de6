# What every profile starts from. Nothing here has a section, so nobody takes it for an agency's policy.
title: Defaults, for what an SOP leaves open

mnemonic:
  name: LUNAR
  items: [Location, Unit, Name, Assignment, Resources needed]

prompts:
  - text: Turn on your PASS.
  - text: Stay on this channel, and slow your breathing.

rules:
  acknowledge:
    when: mayday.declared
    task: "Acknowledge the mayday for {who}"
    done_by: mayday.acknowledged
    once_per: mayday

  confirm_late_mayday:
    when: mayday.declared
    if: {late: true}
    task: "The mayday for {who} arrived late, so no alarm or resources went out. Ask command what it needs now"
    owner: dispatch

  contact_unit:
    when: emergency_button.pressed
    task: "Emergency button: call {who} on their channel"
    owner: dispatch
    done_by: contact.attempted
    once_per: activation

  broadcast_evacuation:
    when: evacuation.ordered
    broadcast: evacuation
    text: All units, command orders an evacuation. Leave the hazard zone now and stand by for a PAR.

  requested_channel:
    when: dispatch.requested
    if: {need: channel}
    assign_channel: pool

  requested_tone:
    when: dispatch.requested
    if: {need: tone}
    broadcast: tone
    tone: alert
    text: All units, stand by for emergency traffic.

  requested_alarm:
    when: dispatch.requested
    if: {need: alarm}
    raise_alarm: next

  requested_resources:
    when: dispatch.requested
    if: {need: resources}
    send: requested

  requested_all_clear:
    when: dispatch.requested
    if: {need: all_clear}
    broadcast: all_clear
    text: All units, command reports that the mayday is over. Resume normal radio traffic.
