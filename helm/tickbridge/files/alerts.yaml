groups:
  - name: tickbridge
    rules:
      - alert: TickbridgeNotReady
        expr: tickbridge_ready == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} is not ready. Its /readyz says why.'
      - alert: TickbridgeFactsDropped
        expr: increase(tickbridge_kafka_dropped_facts_total[5m]) > 0
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} dropped trades or other facts, because its queue for Kafka was full.'
