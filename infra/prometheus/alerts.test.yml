# For `promtool test rules`. Each fault begins after 20 s. A test with no samples expects that the alert is not firing.
rule_files: [alerts.yml]
evaluation_interval: 2s

tests:
  - name: The last replica leaves DNS
    interval: 2s
    input_series:
      - {series: 'up{job="accountability", instance="a"}', values: 1x60}
      - {series: 'up{job="notifier", instance="a"}', values: 1x60}
      - {series: 'up{job="dispatch", instance="a"}', values: 1x9 stale}
    promql_expr_test:
      - expr: &ServiceDown 'count(ALERTS{alertname="ServiceDown", alertstate="firing", severity="page"})'
        eval_time: 18s
      - expr: *ServiceDown
        eval_time: 28s
        exp_samples: [{value: 1}]

  - name: One replica of two is down
    interval: 2s
    input_series:
      - {series: 'up{job="dispatch", instance="a"}', values: 1x60}
      - {series: 'up{job="dispatch", instance="b"}', values: 1x9 0x60}
    promql_expr_test:
      - expr: &ReplicaDown 'count(ALERTS{alertname="ReplicaDown", alertstate="firing", severity="warn"})'
        eval_time: 70s
      - expr: *ReplicaDown
        eval_time: 82s
        exp_samples: [{value: 1}]

  - name: A write fails, and later a probe succeeds
    interval: 2s
    input_series:
      - {series: 'fireground_cannot_record{service="dispatch"}', values: 0x9 1x9 0x9}
    promql_expr_test:
      - expr: &CannotRecord 'count(ALERTS{alertname="CannotRecord", alertstate="firing", severity="page"})'
        eval_time: 20s
      - expr: *CannotRecord
        eval_time: 24s
        exp_samples: [{value: 1}]
      - expr: *CannotRecord
        eval_time: 42s

  - name: One request gets a 503
    interval: 2s
    input_series:
      - {series: 'fireground_unavailable_total{job="dispatch"}', values: 0x9 1x60}
    promql_expr_test:
      - expr: &RequestsTurnedAway 'count(ALERTS{alertname="RequestsTurnedAway", alertstate="firing", severity="page"})'
        eval_time: 18s
      - expr: *RequestsTurnedAway
        eval_time: 22s
        exp_samples: [{value: 1}]
      - expr: *RequestsTurnedAway
        eval_time: 90s

  - name: A failover loses events
    interval: 2s
    input_series:
      - {series: 'fireground_troubles{kind="lost_events"}', values: 0x9 3x9 0x9}
      - {series: 'fireground_troubles{kind="lists_incomplete"}', values: 1x30}
    promql_expr_test:
      - expr: &Trouble 'count(ALERTS{alertname="Trouble", alertstate="firing", severity="page"})'
        eval_time: 18s
      - expr: *Trouble
        eval_time: 20s
        exp_samples: [{value: 1}]
      - expr: *Trouble
        eval_time: 42s

  - name: A rebuild does not end
    interval: 2s
    input_series:
      - {series: 'fireground_troubles{kind="lists_incomplete"}', values: 0x9 1x200}
    promql_expr_test:
      - expr: &ListsIncomplete 'count(ALERTS{alertname="ListsIncomplete", alertstate="firing", severity="warn"})'
        eval_time: 5m
      - expr: *ListsIncomplete
        eval_time: 322s
        exp_samples: [{value: 1}]

  - name: A vital loop stalls
    interval: 2s
    input_series:
      - {series: 'fireground_loop_stalled{loop="timers", vital="true"}', values: 0x9 1x9}
      - {series: 'fireground_loop_stalled{loop="relay", vital="false"}', values: 1x20}
    promql_expr_test:
      - expr: &LoopStalled 'count(ALERTS{alertname="LoopStalled", alertstate="firing", severity="page"})'
        eval_time: 18s
      - expr: *LoopStalled
        eval_time: 20s
        exp_samples: [{value: 1}]

  - name: Another loop stalls
    interval: 2s
    input_series:
      - {series: 'fireground_loop_stalled{loop="relay", vital="false"}', values: 0x9 1x90}
    promql_expr_test:
      - expr: &BackgroundLoopStalled 'count(ALERTS{alertname="BackgroundLoopStalled", alertstate="firing", severity="warn"})'
        eval_time: 2m
      - expr: *BackgroundLoopStalled
        eval_time: 142s
        exp_samples: [{value: 1}]

  - name: Timers stop firing
    interval: 2s
    input_series:
      - {series: 'fireground_timer_lateness_seconds{service="dispatch"}', values: 0x9 0+2x20}
    promql_expr_test:
      - expr: &TimersLate 'count(ALERTS{alertname="TimersLate", alertstate="firing", severity="page"})'
        eval_time: 26s
      - expr: *TimersLate
        eval_time: 32s
        exp_samples: [{value: 1}]

  - name: A service stops consuming
    interval: 2s
    input_series:
      - {series: 'fireground_consumer_lag_seconds{service="dispatch"}', values: 0x9 0+2x20}
    promql_expr_test:
      - expr: &ConsumerBehind 'count(ALERTS{alertname="ConsumerBehind", alertstate="firing", severity="page"})'
        eval_time: 26s
      - expr: *ConsumerBehind
        eval_time: 32s
        exp_samples: [{value: 1}]

  - name: A delivery is given up
    interval: 2s
    input_series:
      - {series: 'fireground_deliveries_total{result="failed"}', values: 0x9 1x400}
    promql_expr_test:
      - expr: &DeliveryFailed 'count(ALERTS{alertname="DeliveryFailed", alertstate="firing", severity="page"})'
        eval_time: 18s
      - expr: *DeliveryFailed
        eval_time: 22s
        exp_samples: [{value: 1}]
      - expr: *DeliveryFailed
        eval_time: 12m

  - name: A receiver keeps refusing
    interval: 2s
    input_series:
      - {series: 'fireground_deliveries_total{result="retry"}', values: 0x9 0+1x250}
    promql_expr_test:
      - expr: &DeliveriesRetrying 'count(ALERTS{alertname="DeliveriesRetrying", alertstate="firing", severity="warn"})'
        eval_time: 6m
      - expr: *DeliveriesRetrying
        eval_time: 7m
        exp_samples: [{value: 1}]

  - name: Kafka is away
    interval: 2s
    input_series:
      - {series: 'fireground_relay_lag_seconds{service="dispatch"}', values: 0x9 0+2x60}
    promql_expr_test:
      - expr: &RelayBehind 'count(ALERTS{alertname="RelayBehind", alertstate="firing", severity="warn"})'
        eval_time: 70s
      - expr: *RelayBehind
        eval_time: 90s
        exp_samples: [{value: 1}]

  - name: Events pile up for Kafka
    interval: 2s
    input_series:
      - {series: 'fireground_relay_lag_events{service="dispatch"}', values: 0x9 20000x60}
    promql_expr_test:
      - expr: &RelayBacklog 'count(ALERTS{alertname="RelayBacklog", alertstate="firing", severity="warn"})'
        eval_time: 70s
      - expr: *RelayBacklog
        eval_time: 82s
        exp_samples: [{value: 1}]

  - name: A consumer keeps failing
    interval: 2s
    input_series:
      - {series: 'fireground_kafka_failing{client="consumer"}', values: 0x9 1x60}
    promql_expr_test:
      - expr: &KafkaFailing 'count(ALERTS{alertname="KafkaFailing", alertstate="firing", severity="warn"})'
        eval_time: 70s
      - expr: *KafkaFailing
        eval_time: 82s
        exp_samples: [{value: 1}]

  - name: A topic gets a limited retention
    interval: 2s
    input_series:
      - {series: 'fireground_topic_warnings', values: 0x9 1x9}
    promql_expr_test:
      - expr: &TopicUnsafe 'count(ALERTS{alertname="TopicUnsafe", alertstate="firing", severity="warn"})'
        eval_time: 18s
      - expr: *TopicUnsafe
        eval_time: 20s
        exp_samples: [{value: 1}]

  - name: A clock falls behind
    interval: 2s
    input_series:
      - {series: 'fireground_clock_ahead_seconds', values: 0x9 -400x60}
    promql_expr_test:
      - expr: &ClockWrong 'count(ALERTS{alertname="ClockWrong", alertstate="firing", severity="warn"})'
        eval_time: 70s
      - expr: *ClockWrong
        eval_time: 82s
        exp_samples: [{value: 1}]

  - name: Open files run out
    interval: 2s
    input_series:
      - {series: 'process_open_fds{job="dispatch"}', values: 50x9 900x9}
      - {series: 'process_max_fds{job="dispatch"}', values: 1024x20}
    promql_expr_test:
      - expr: &OpenFiles 'count(ALERTS{alertname="OpenFiles", alertstate="firing", severity="warn"})'
        eval_time: 18s
      - expr: *OpenFiles
        eval_time: 20s
        exp_samples: [{value: 1}]

  - name: The first unreadable record makes a new series
    interval: 2s
    input_series:
      - {series: 'fireground_unreadable_records_total{service="dispatch"}', values: _x10 1x400}
    promql_expr_test:
      - expr: &UnreadableRecords 'count(ALERTS{alertname="UnreadableRecords", alertstate="firing", severity="warn"})'
        eval_time: 18s
      - expr: *UnreadableRecords
        eval_time: 22s
        exp_samples: [{value: 1}]
      - expr: *UnreadableRecords
        eval_time: 12m

  - name: The first fault makes a new series
    interval: 2s
    input_series:
      - {series: 'fireground_faults_total{service="dispatch"}', values: _x10 1x400}
    promql_expr_test:
      - expr: &Faults 'count(ALERTS{alertname="Faults", alertstate="firing", severity="warn"})'
        eval_time: 18s
      - expr: *Faults
        eval_time: 22s
        exp_samples: [{value: 1}]
      - expr: *Faults
        eval_time: 12m
