# `page`: a mayday may not be reaching people now. `warn`: a margin of safety is gone.
# A counter that first appears at 1 shows no increase, so the rules on counters also look for new series.
groups:
  - name: fireground
    rules:
      # A stopped container leaves DNS, and so has no `up` of 0: only `absent` sees it.
      - alert: ServiceDown
        expr: >-
          label_replace(absent(up{job="accountability"} == 1), "service", "accountability", "", "")
          or label_replace(absent(up{job="dispatch"} == 1), "service", "dispatch", "", "")
          or label_replace(absent(up{job="notifier"} == 1), "service", "notifier", "", "")
        for: 6s
        labels: {severity: page}
        annotations:
          summary: "No replica of {{ $labels.service }} answers. Tell dispatch to rely on the radio alone."

      - alert: ReplicaDown
        expr: up{job=~"accountability|dispatch|notifier"} == 0
        for: 1m
        labels: {severity: warn}
        annotations:
          summary: "The replica of {{ $labels.job }} at {{ $labels.instance }} does not answer."

      - alert: CannotRecord
        expr: max by (service) (fireground_cannot_record) > 0
        for: 2s
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.service }} cannot write to Postgres. Tell dispatch to rely on the radio alone."

      - alert: RequestsTurnedAway
        expr: sum by (job) (increase(fireground_unavailable_total[1m])) > 0
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.job }} has answered 503, so a report may not have been recorded."

      - alert: Trouble
        expr: max by (kind) (fireground_troubles{kind!="lists_incomplete"}) > 0
        labels: {severity: page}
        annotations:
          summary: "The boards show a trouble of the kind {{ $labels.kind }}. `fireground doctor` says what to do."

      - alert: ListsIncomplete
        expr: max(fireground_troubles{kind="lists_incomplete"}) > 0
        for: 5m
        labels: {severity: warn}
        annotations:
          summary: "The projections are still being made again, so lists of incidents are incomplete."

      - alert: LoopStalled
        expr: max by (service, loop) (fireground_loop_stalled{vital="true"}) > 0
        labels: {severity: page}
        annotations:
          summary: "The {{ $labels.loop }} loop of {{ $labels.service }} has stalled."

      - alert: TimersLate
        expr: max by (service) (fireground_timer_lateness_seconds) > 5
        for: 4s
        labels: {severity: page}
        annotations:
          summary: "Timers in {{ $labels.service }} are {{ $value | humanizeDuration }} late."

      - alert: ConsumerBehind
        expr: max by (service, source) (fireground_consumer_lag_seconds) > 5
        for: 4s
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.service }} is {{ $value | humanizeDuration }} behind {{ $labels.source }}."

      - alert: DeliveryFailed
        expr: >-
          sum by (service) (
            increase(fireground_deliveries_total{result="failed"}[10m]) > 0
            or (fireground_deliveries_total{result="failed"} > 0 unless fireground_deliveries_total offset 10m)
          )
        labels: {severity: page}
        annotations:
          summary: "A notification was given up on: someone was not told."

      - alert: DeliveriesRetrying
        expr: sum by (service) (increase(fireground_deliveries_total{result="retry"}[5m])) > 0
        for: 6m
        labels: {severity: warn}
        annotations:
          summary: "A receiver keeps refusing notifications."

      - alert: RelayBehind
        expr: max by (service) (fireground_relay_lag_seconds) > 30
        for: 30s
        labels: {severity: warn}
        annotations:
          summary: "Kafka is {{ $value | humanizeDuration }} behind the journal of {{ $labels.service }}."

      - alert: RelayBacklog
        expr: max by (service) (fireground_relay_lag_events) > 10000
        for: 1m
        labels: {severity: warn}
        annotations:
          summary: "{{ $value }} events of {{ $labels.service }} are not yet in Kafka."

      - alert: KafkaFailing
        expr: max by (service, client) (fireground_kafka_failing) > 0
        for: 1m
        labels: {severity: warn}
        annotations:
          summary: "The {{ $labels.client }} of {{ $labels.service }} keeps failing; its log has the cause."

      - alert: TopicUnsafe
        expr: max(fireground_topic_warnings) > 0
        labels: {severity: warn}
        annotations:
          summary: "A topic's settings could lose events or stop the relay. `fireground doctor` says which."

      - alert: BackgroundLoopStalled
        expr: max by (service, loop) (fireground_loop_stalled{vital="false"}) > 0
        for: 2m
        labels: {severity: warn}
        annotations:
          summary: "The {{ $labels.loop }} loop of {{ $labels.service }} has stalled."

      - alert: ClockWrong
        expr: abs(fireground_clock_ahead_seconds) > 2
        for: 1m
        labels: {severity: warn}
        annotations:
          summary: "The clock of {{ $labels.instance }} is {{ $value | humanizeDuration }} from Postgres's."

      - alert: OpenFiles
        expr: process_open_fds{job=~"accountability|dispatch|notifier"} / process_max_fds > 0.8
        labels: {severity: warn}
        annotations:
          summary: "{{ $labels.instance }} is running out of open files, and will then take no request."

      - alert: UnreadableRecords
        expr: >-
          sum by (service) (
            increase(fireground_unreadable_records_total[10m]) > 0
            or (fireground_unreadable_records_total > 0 unless fireground_unreadable_records_total offset 10m)
          )
        labels: {severity: warn}
        annotations:
          summary: "{{ $labels.service }} passed over a record that it could not read."

      - alert: Faults
        expr: >-
          sum by (service, where) (
            increase(fireground_faults_total[10m]) > 0
            or (fireground_faults_total > 0 unless fireground_faults_total offset 10m)
          )
        labels: {severity: warn}
        annotations:
          summary: "{{ $labels.service }} met an error in {{ $labels.where }}; its log has the cause."
