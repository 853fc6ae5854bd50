# The rules use no job or instance label, so they work however the services are scraped.
groups:
  - name: pagelake
    rules:
      - alert: PagelakeStageDown
        # A stopped replica leaves service discovery, so `up == 0` would miss it.
        # A stage with nothing to do may be scaled to zero. The console reports its lag meanwhile.
        expr: |
          max by (stage) (pagelake_stage_up) == 0
            or absent(pagelake_stage_up{stage="file-discovery"})
            or (
              absent(pagelake_stage_up{stage="profiler"})
                or absent(pagelake_stage_up{stage="page-renderer"})
                or absent(pagelake_stage_up{stage="claude-ocr"})
                or absent(pagelake_stage_up{stage="section-parser"})
                or absent(pagelake_stage_up{stage="delta-sink"})
            ) unless on (stage) max by (stage) (pagelake_consumer_lag) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No replica of {{ $labels.stage }} is running.
          runbook: |
            Read the last lines of the service's log. Exit status 2 means wrong settings.
            If it was killed for memory, raise its limit or lower batch_size and ocr_concurrency.
            Start it again. It goes on from its committed offsets, and nothing is lost.

      - alert: PagelakeStagePaused
        expr: max by (stage) (pagelake_stage_paused) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.stage }} is waiting for an operator or for an outage to end.'
          runbook: |
            Its log has a line with "is paused" or "is waiting" that names the cause.
            The usual ones are a refused key, a spent budget, a full disk, or a broker or store that is away.
            The stage goes on by itself once that is mended. A new key or setting needs a restart.

      - alert: PagelakeStageFailing
        expr: |
          sum by (stage) (increase(pagelake_events_total{outcome!="done"}[15m]))
            / sum by (stage) (increase(pagelake_events_total[15m])) > 0.2
          and sum by (stage) (increase(pagelake_events_total{outcome!="done"}[15m])) >= 5
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.stage }} fails {{ $value | humanizePercentage }} of its events.'
          runbook: |
            Open Errors in the console, which groups the failures by cause.
            Check that all services share one blob store and the same settings.
            Once the cause is mended, retry the files there, or run "pagelake dlq retry".

      - alert: PagelakeStageStalled
        expr: |
          max by (stage) (pagelake_consumer_lag) > 0
            and sum by (stage) (increase(pagelake_events_total[15m])) == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.stage }} has events waiting and finishes none.'
          runbook: |
            Look in its log for retries, and for a consumer group that keeps rebalancing.
            An event that hangs is cut off after job_timeout_seconds. A restart is safe, and sooner.

      - alert: PagelakeOcrFailureRateHigh
        expr: |
          sum by (method) (increase(pagelake_pages_total{method=~"tesseract|paddle|claude", status!="success"}[15m]))
            / sum by (method) (increase(pagelake_pages_total{method=~"tesseract|paddle|claude"}[15m])) > 0.1
          and sum by (method) (increase(pagelake_pages_total{method=~"tesseract|paddle|claude"}[15m])) >= 20
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value | humanizePercentage }} of the pages read by {{ $labels.method }} are failed or partial.'
          runbook: |
            Open Errors in the console for the causes, and look at one of the pages.
            Replies that are cut off need a higher claude_max_tokens. Poor Tesseract pages often need another lang.
            Retry the files afterwards. Their good pages are kept and not paid for again.

      - alert: PagelakeRateLimitNear
        # A worker's gauge keeps its last value when the calls stop, so only busy workers count.
        expr: |
          min by (limit) (
            pagelake_rate_limit_headroom_ratio
              and ignoring (limit, stage) pagelake_events_in_flight{stage="claude-ocr"} > 0
          ) < 0.1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Only {{ $value | humanizePercentage }} of the model's limit on {{ $labels.limit }} is left.
          runbook: |
            At the limit pages wait and none is lost, but more OCR replicas will not help.
            To leave room for others on the account, set claude_requests_per_minute or claude_tokens_per_minute.
            To go faster, ask the provider for a higher limit.

      - alert: PagelakeBacklogGrowing
        expr: |
          max by (stage) (pagelake_consumer_lag) > 100
            and max by (stage) (deriv(pagelake_consumer_lag[15m])) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: The backlog of {{ $labels.stage }} keeps growing, and is at {{ $value }} events.
          runbook: |
            During a bulk load this is expected. Otherwise add replicas of the stage, up to topic_partitions.
            For claude-ocr, check the rate limit first. For delta-sink, run "pagelake maintain".
            Events older than topic_retention_days are dropped, so raise that if the backlog will last.

      - alert: PagelakeDeadLettersWaiting
        expr: max by (stage) (pagelake_dead_letters_waiting) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.stage }} has dead letters waiting: {{ $value }}.'
          runbook: |
            "pagelake dlq list" or Errors in the console shows each with its cause.
            Mend the cause, then run "pagelake dlq retry".

      - alert: PagelakeConsoleCutOff
        expr: max by (source) (pagelake_console_source_up) == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The console cannot read the {{ $labels.source }}.
          runbook: |
            Its log names the cause. Until it is mended, the console's counts are out of date.
            If the stages are well, compare the console's settings and credentials with theirs.
