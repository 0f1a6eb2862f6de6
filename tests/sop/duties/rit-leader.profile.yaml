title: The duties of a RIT and its leader
signals:
  briefed: The RIT's leader has had command's briefing
  search_plan: The leader gives command the search plan
  removal_plan: The leader gives command the plan for the removal
assignments: {rit: [rit_outside_work]}
rules:
  two_out:
    section: "1"
    when: unit.assigned
    if: {hazard_zone: true}
    once_per: incident
    task: Have two members ready outside
    due: 0s
    done_by: {when: unit.assigned, if: {assignment: rit}}
  page_rit: {section: "2", when: incident.opened, if: {type: structure_fire}, send: {rit: 1}}
  four_members:
    section: "3"
    when: unit.assigned
    if: {assignment: rit, crew_size: {below: 4}}
    once_per: unit
    task: "Bring {who} up to four"
    done_by: {when: [member.checked_in, unit.checked_in], if: {crew_size: {at_least: 4}}}
  get_briefing:
    section: "4"
    <<: &named {when: unit.assigned, if: {assignment: rit}, once_per: unit, owner: rit}
    task: Get a briefing from command in person
    done_by: {when: signal.given, if: {signal: briefed}}
  track_crews: {section: "5", <<: *named, task: Know where each inside crew is, level: ongoing}
  note_air:
    section: "6"
    when: unit.assigned
    if: {hazard_zone: true}
    once_per: unit
    owner: rit
    task: "Note when {who} went on air"
    done_by: air.reported
  hand_out_jobs: {section: "7", <<: *named, task: Hand out the jobs and fill in the checklist}
  search_plan:
    section: "8"
    when: mayday.declared
    owner: rit
    task: Give command a search plan
    done_by: {when: signal.given, if: {signal: search_plan}}
  removal_plan:
    section: "9"
    when: rit.reported
    if: {status: located}
    owner: rit
    task: Give command a plan for the removal
    done_by: {when: signal.given, if: {signal: removal_plan}}
