# yaml-language-server: $schema=../../docs/profile.schema.json
# A made-up agency that differs from the shipped ones in every way that a profile allows. Copy it to start your own.
title: River Valley mayday guideline
extends: three-ws

mnemonic:
  name: CAN
  items: [Conditions, Actions, Needs]
  section: "2.1"

prompts:
  - {section: "2.1", text: "Give me your conditions, your actions and your needs."}
  - {section: "2.2", text: Turn on your PASS and your light.}

par:
  every: 10m
  after: [mayday_ended, evacuation, all_clear, defensive]
  covers: hazard_zone

channels:
  who_moves: nobody

timers:
  rit_report_due: null

rules:
  # Remove an inherited rule, or change part of one.
  request_rit_progress: null
  radio_silence:
    section: "4.1"
    task: Order radio silence; nobody changes channel
    done_by: null
  acknowledge:
    section: "4.1"
    due: 15s

  short_count_is_a_mayday:
    section: "3.2"
    when: par.reported
    if: {short: true}
    declare_mayday: par

  button_is_a_mayday:
    section: "3.3"
    when: emergency_button.pressed
    declare_mayday: emergency_button

  mayday_response:
    section: "5.1"
    when: mayday.declared
    send_by_alarm:
      1: {engine: 2, ladder: 1, als: 1}
      2: {engine: 1, als: 2, air_supply: 1}

  elapsed_time:
    section: "5.2"
    when: incident.opened
    every: 10m
    until: {when: benchmark.reported, if: {benchmark: under_control}}
    broadcast: announcement
    text: "Command, you are {elapsed} minutes into this incident."
