# promtool test rules deploy/prometheus/alerts.test.yml
# Each case has a series that must fire and a near miss that must not.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a stage is down when its last replica has gone or stopped
    interval: 1m
    input_series:
      - { series: 'pagelake_stage_up{stage="file-discovery"}', values: 1x20 }
      - { series: 'pagelake_stage_up{stage="profiler"}', values: 1x2 stale }
      - { series: 'pagelake_stage_up{stage="page-renderer"}', values: 1x2 0x17 }
      - { series: 'pagelake_stage_up{stage="claude-ocr", instance="a"}', values: 1x2 stale }
      - { series: 'pagelake_stage_up{stage="claude-ocr", instance="b"}', values: 1x20 }
      - { series: 'pagelake_stage_up{stage="section-parser"}', values: 1x20 }
      - { series: 'pagelake_stage_up{stage="delta-sink"}', values: 1x20 }
    promql_expr_test:
      - expr: count by (stage) (ALERTS{alertname="PagelakeStageDown", alertstate="firing"})
        eval_time: 6m
        exp_samples: []
      - expr: count by (stage) (ALERTS{alertname="PagelakeStageDown", alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{stage="profiler"}', value: 1 }
          - { labels: '{stage="page-renderer"}', value: 1 }

  - name: a stage that is scaled to zero is down only while events wait for it
    interval: 1m
    input_series:
      - { series: 'pagelake_stage_up{stage="file-discovery"}', values: 1x20 }
      - { series: 'pagelake_consumer_lag{stage="profiler"}', values: 0x20 }
      - { series: 'pagelake_consumer_lag{stage="page-renderer"}', values: 0x20 }
      - { series: 'pagelake_consumer_lag{stage="claude-ocr"}', values: 0x2 7x17 }
      - { series: 'pagelake_consumer_lag{stage="section-parser"}', values: 0x8 3x11 }
      - { series: 'pagelake_consumer_lag{stage="delta-sink"}', values: 0x20 }
    promql_expr_test:
      - expr: count by (stage) (ALERTS{alertname="PagelakeStageDown", alertstate="firing"})
        eval_time: 10m
        exp_samples: [{ labels: '{stage="claude-ocr"}', value: 1 }]

  - name: a long pause fires and a short one does not
    interval: 1m
    input_series:
      - { series: 'pagelake_stage_paused{stage="claude-ocr"}', values: 1x10 }
      - { series: 'pagelake_stage_paused{stage="delta-sink"}', values: 0x7 1x2 }
    promql_expr_test:
      - expr: count by (stage) (ALERTS{alertname="PagelakeStagePaused", alertstate="firing"})
        eval_time: 10m
        exp_samples: [{ labels: '{stage="claude-ocr"}', value: 1 }]

  - name: many failures fire, but not a small share or a single bad file
    interval: 1m
    input_series:
      - { series: 'pagelake_events_total{stage="page-renderer", outcome="done"}', values: 0+6x30 }
      - { series: 'pagelake_events_total{stage="page-renderer", outcome="dead_letter"}', values: 0+4x30 }
      - { series: 'pagelake_events_total{stage="claude-ocr", outcome="done"}', values: 0+90x30 }
      - { series: 'pagelake_events_total{stage="claude-ocr", outcome="failed"}', values: 0+4x30 }
      - { series: 'pagelake_events_total{stage="profiler", outcome="failed"}', values: 0x10 1x20 }
    promql_expr_test:
      - expr: count by (stage) (ALERTS{alertname="PagelakeStageFailing", alertstate="firing"})
        eval_time: 20m
        exp_samples: [{ labels: '{stage="page-renderer"}', value: 1 }]

  - name: a stage with work and no progress is stalled, and an idle or slow one is not
    interval: 1m
    input_series:
      - { series: 'pagelake_consumer_lag{stage="section-parser"}', values: 7x40 }
      - { series: 'pagelake_events_total{stage="section-parser", outcome="done"}', values: 50x40 }
      - { series: 'pagelake_consumer_lag{stage="profiler"}', values: 0x40 }
      - { series: 'pagelake_events_total{stage="profiler", outcome="done"}', values: 50x40 }
      - { series: 'pagelake_consumer_lag{stage="claude-ocr"}', values: 7x40 }
      - { series: 'pagelake_events_total{stage="claude-ocr", outcome="done"}', values: 50+1x40 }
    promql_expr_test:
      - expr: count by (stage) (ALERTS{alertname="PagelakeStageStalled", alertstate="firing"})
        eval_time: 35m
        exp_samples: [{ labels: '{stage="section-parser"}', value: 1 }]

  - name: OCR failures fire over the threshold, however many text pages there are
    interval: 1m
    input_series:
      - { series: 'pagelake_pages_total{method="claude", status="success"}', values: 0+8x30 }
      - { series: 'pagelake_pages_total{method="claude", status="failed"}', values: 0+1x30 }
      - { series: 'pagelake_pages_total{method="claude", status="partial"}', values: 0+1x30 }
      - { series: 'pagelake_pages_total{method="tesseract", status="success"}', values: 0+19x30 }
      - { series: 'pagelake_pages_total{method="tesseract", status="failed"}', values: 0+1x30 }
      - { series: 'pagelake_pages_total{method="text_layer", status="success"}', values: 0+5000x30 }
    promql_expr_test:
      - expr: count by (method) (ALERTS{alertname="PagelakeOcrFailureRateHigh", alertstate="firing"})
        eval_time: 20m
        exp_samples: [{ labels: '{method="claude"}', value: 1 }]

  - name: little headroom fires only while that worker is making calls
    interval: 1m
    input_series:
      - { series: 'pagelake_events_in_flight{stage="claude-ocr", instance="a"}', values: 16x10 }
      - { series: 'pagelake_rate_limit_headroom_ratio{limit="output_tokens", instance="a"}', values: 0.04x10 }
      - { series: 'pagelake_rate_limit_headroom_ratio{limit="requests", instance="a"}', values: 0.6x10 }
      - { series: 'pagelake_events_in_flight{stage="claude-ocr", instance="b"}', values: 0x10 }
      - { series: 'pagelake_rate_limit_headroom_ratio{limit="requests", instance="b"}', values: 0.01x10 }
    promql_expr_test:
      - expr: count by (limit) (ALERTS{alertname="PagelakeRateLimitNear", alertstate="firing"})
        eval_time: 10m
        exp_samples: [{ labels: '{limit="output_tokens"}', value: 1 }]

  - name: a growing backlog fires, and one that drains or is small does not
    interval: 1m
    input_series:
      - { series: 'pagelake_consumer_lag{stage="claude-ocr"}', values: 200+20x45 }
      - { series: 'pagelake_consumer_lag{stage="profiler"}', values: 9000-50x45 }
      - { series: 'pagelake_consumer_lag{stage="delta-sink"}', values: 0+1x45 }
    promql_expr_test:
      - expr: count by (stage) (ALERTS{alertname="PagelakeBacklogGrowing", alertstate="firing"})
        eval_time: 40m
        exp_samples: [{ labels: '{stage="claude-ocr"}', value: 1 }]

  - name: dead letters fire until they are sent back
    interval: 1m
    input_series:
      - { series: 'pagelake_dead_letters_waiting{stage="claude-ocr"}', values: 2x20 }
      - { series: 'pagelake_dead_letters_waiting{stage="profiler"}', values: 2x17 0x2 }
    promql_expr_test:
      - expr: count by (stage) (ALERTS{alertname="PagelakeDeadLettersWaiting", alertstate="firing"})
        eval_time: 20m
        exp_samples: [{ labels: '{stage="claude-ocr"}', value: 1 }]

  - name: the console says which source it cannot read
    interval: 1m
    input_series:
      - { series: 'pagelake_console_source_up{source="bus"}', values: 0x10 }
      - { series: 'pagelake_console_source_up{source="lake"}', values: 1x10 }
    promql_expr_test:
      - expr: count by (source) (ALERTS{alertname="PagelakeConsoleCutOff", alertstate="firing"})
        eval_time: 10m
        exp_samples: [{ labels: '{source="bus"}', value: 1 }]
