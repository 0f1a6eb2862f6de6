title: Emergency traffic
signals:
  dispatch_heard: Dispatch has answered the emergency traffic
  danger_passed: The danger is over
  lift: Command tells dispatch to lift the emergency traffic
rules:
  claim_the_air:
    section: "1"
    when: &emergency [priority_traffic.declared, mayday.declared]
    once_per: event
    broadcast: tone
    text: All units, emergency traffic.
  confirm_heard:
    section: "2"
    when: *emergency
    task: Make sure that dispatch heard it
    done_by: {when: signal.given, if: {signal: dispatch_heard}}
  leave_room:
    section: "3"
    when: *emergency
    task: "Leave {who} room to speak"
    level: ongoing
    until: &lifted {when: signal.given, if: {signal: lift}}
  hold_the_radio: {section: "4", when: *emergency, task: Allow no routine talk, level: ongoing, until: *lifted}
  lift_it: {section: "5", when: signal.given, if: {signal: danger_passed}, task: Have dispatch lift it, done_by: *lifted}
  short_tone: {section: "6", <<: *lifted, broadcast: tone, tone: short, text: Back to routine traffic.}
