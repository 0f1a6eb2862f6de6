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
        for: 15s
        labels: {severity: page}
        annotations:
          summary: "No replica of {{ $labels.service }} answers. Tell dispatch to rely on the radio alone."

      - alert: ReplicaDown
        expr: up{job=~"accountability|dispatch|notifier"} == 0
        for: 1m
        labels: {severity: warn}
        annotations:
          summary: "The replica of {{ $labels.job }} at {{ $labels.instance }} does not answer."

      - alert: LoopStalled
        expr: max by (service, loop) (fireground_loop_stalled) > 0
        for: 10s
        labels: {severity: page}
        annotations:
          summary: "The {{ $labels.loop }} loop of {{ $labels.service }} has stalled."

      - alert: TimersLate
        expr: max by (service) (fireground_timer_lateness_seconds) > 5
        for: 10s
        labels: {severity: page}
        annotations:
          summary: "Timers in {{ $labels.service }} are {{ $value | humanizeDuration }} late."

      - alert: ConsumerBehind
        expr: max by (service, source) (fireground_consumer_lag_seconds) > 5
        for: 15s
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
