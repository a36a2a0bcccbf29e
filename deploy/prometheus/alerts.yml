groups:
  - name: tallygate
    rules:
      - alert: TallygateNodeDown
        expr: up{job="tallygate"} == 0 or tallygate_ready == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is down or not ready; /readyz says what it waits for."
      - alert: TallygateErrors
        expr: >
          sum by (instance) (rate(tallygate_calls_seconds_count{status=~"5.."}[5m]))
          / sum by (instance) (rate(tallygate_calls_seconds_count[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "Over 5 % of calls to {{ $labels.instance }} fail."
      - alert: TallygateQueue
        expr: tallygate_decisions_queued > 10
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Calls queue on {{ $labels.instance }}; add a node, or look at Kafka's latency."
      - alert: TallygateNodeUtilisation
        expr: process_cpu_usage{job="tallygate"} > 0.8
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} uses over 80 % of its processors."
      - alert: TallygateQuotaUtilisation
        expr: min by (team, limit) (tallygate_quota_remaining_ratio) < 0.2
        for: 1h
        labels: {severity: info}
        annotations:
          summary: "Team {{ $labels.team }} has used over 80 % of {{ $labels.limit }}."
      - alert: TallygatePipelineLag
        expr: max by (stage) (tallygate_pipeline_lag) > 100000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.stage }} stage is behind, so events count late."
      - alert: TallygateSyncLag
        expr: max(tallygate_sync_lag) > 100000
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Postgres is behind the ledger, so history is stale.
      - alert: TallygateRejectedInput
        expr: sum by (code) (rate(tallygate_ingest_rejected_total[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Events keep being rejected as {{ $labels.code }}."
      - alert: TallygateDrift
        expr: max(tallygate_reconciliation_drift) > 0
        labels: {severity: warning}
        annotations:
          summary: The last reconciliation found drift; see reconciliation_findings.
      - alert: TallygateNotReconciled
        expr: min(tallygate_reconciliation_age_seconds) > 26 * 3600
        labels: {severity: warning}
        annotations:
          summary: No reconciliation has finished for over a day.
