# promtool test rules alerts.test.yml
rule_files: [alerts.yml]

tests:
  - name: each alert waits for its time, and spares what stays under its threshold
    interval: 1m
    input_series:
      - {series: 'up{job="tallygate",instance="a"}', values: 0x70}
      - {series: 'up{job="tallygate",instance="b"}', values: 1x70}
      - {series: 'tallygate_calls_seconds_count{instance="a",status="200"}', values: 0+94x70}
      - {series: 'tallygate_calls_seconds_count{instance="a",status="503"}', values: 0+6x70}
      - {series: 'tallygate_calls_seconds_count{instance="b",status="429"}', values: 0+96x70}
      - {series: 'tallygate_calls_seconds_count{instance="b",status="503"}', values: 0+4x70}
      - {series: 'tallygate_decisions_queued{instance="a"}', values: 11x70}
      - {series: 'tallygate_decisions_queued{instance="b"}', values: 10x70}
      - {series: 'process_cpu_usage{job="tallygate",instance="a"}', values: 0.81x70}
      - {series: 'process_cpu_usage{job="tallygate",instance="b"}', values: 0.79x70}
      - {series: 'tallygate_quota_remaining_ratio{team="a",limit="tokens"}', values: 0.19x70}
      - {series: 'tallygate_quota_remaining_ratio{team="b",limit="tokens"}', values: 0.21x70}
      - {series: 'tallygate_pipeline_lag{stage="fold"}', values: 100001x70}
      - {series: 'tallygate_pipeline_lag{stage="intake"}', values: 5x70}
      - {series: tallygate_sync_lag, values: 100001x70}
      - {series: 'tallygate_ingest_rejected_total{code="unknown_metric"}', values: 0+1x70}
      - {series: 'tallygate_ingest_rejected_total{code="invalid_json"}', values: 7x70}
      - {series: tallygate_reconciliation_drift, values: 0x30 1x39}
      - {series: tallygate_reconciliation_age_seconds, values: 90000+60x70}
    promql_expr_test:
      - expr: sum by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 4m
        exp_samples:
          - {labels: '{alertname="TallygateNodeDown"}', value: 1}
      - expr: sum by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 9m
        exp_samples:
          - {labels: '{alertname="TallygateNodeDown"}', value: 1}
          - {labels: '{alertname="TallygateQueue"}', value: 1}
      - expr: sum by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 12m
        exp_samples:
          - {labels: '{alertname="TallygateNodeDown"}', value: 1}
          - {labels: '{alertname="TallygateQueue"}', value: 1}
          - {labels: '{alertname="TallygateErrors"}', value: 1}
          - {labels: '{alertname="TallygatePipelineLag"}', value: 1}
      - expr: ALERTS{alertstate="firing",alertname=~".*(Utilisation|NotReconciled)"}
        eval_time: 59m
        exp_samples: []
      - expr: sum by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 65m
        exp_samples:
          - {labels: '{alertname="TallygateNodeDown"}', value: 1}
          - {labels: '{alertname="TallygateQueue"}', value: 1}
          - {labels: '{alertname="TallygateErrors"}', value: 1}
          - {labels: '{alertname="TallygatePipelineLag"}', value: 1}
          - {labels: '{alertname="TallygateSyncLag"}', value: 1}
          - {labels: '{alertname="TallygateRejectedInput"}', value: 1}
          - {labels: '{alertname="TallygateNodeUtilisation"}', value: 1}
          - {labels: '{alertname="TallygateQuotaUtilisation"}', value: 1}
          - {labels: '{alertname="TallygateDrift"}', value: 1}
          - {labels: '{alertname="TallygateNotReconciled"}', value: 1}
