title: A mayday with a callback and a fixed channel
conditions:
  - {section: "8", text: "You are lost, trapped or short of air."}
channels: {command_moves_if: [rescue_group]}
rules:
  next_alarm: {section: "1", when: mayday.declared, task: Ask for one more alarm, done_by: alarm.upgraded}
  call_back:
    section: "2"
    when: mayday.declared
    task: Have off-duty staff called back
    done_by: {when: dispatch.requested, if: {resources: callback}}
  other_channel: {section: "3", when: mayday.acknowledged, assign_channel: FIRE 2}
  move_crews: {section: "3, 4", when: mayday.acknowledged, task: Move the other crews, done_by: channel.moved}
  listen_to_both: {section: "5", when: mayday.declared, task: Listen to both channels, owner: dispatch, level: ongoing}
  rescue_only: {section: "6", when: mayday.declared, task: "Keep {channel} for the rescue", level: ongoing}
  neighbours_cover: {section: "7", when: mayday.declared, task: Pass new calls to neighbours, owner: dispatch, level: ongoing}
