# The alerts of `tickbridge archive`, which docs/archive.md explains. Every target needs the label `prefix`.
groups:
  - name: tickbridge-archive
    rules:
      - alert: TickbridgeArchiveBehind
        expr: max by (prefix) (tickbridge_archive_lag_seconds / tickbridge_archive_retention_seconds) > 0.25
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'The archive of {{ $labels.prefix }} is behind by {{ $value | humanizePercentage }} of the time that Kafka keeps events.'
      - alert: TickbridgeArchiveHeldUp
        expr: tickbridge_archive_faults > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'The archive at {{ $labels.instance }} cannot go on. Its /readyz says why.'
      - alert: TickbridgeArchiveDown
        # One that is down reports no lag, so this lasts for the default retention.
        expr: >-
          count by (prefix) (tickbridge_archive_shares) < max by (prefix) (tickbridge_archive_shares)
          or group by (prefix) (last_over_time(tickbridge_archive_shares[7d])) unless on (prefix) tickbridge_archive_shares
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: 'Some partitions of {{ $labels.prefix }} have no archive running.'
