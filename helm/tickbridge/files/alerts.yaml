# Each alert has an entry in docs/runbook.md. Every target needs the labels `prefix` and `group`.
# `critical` reaches consumers now, or is about to. `warning` has taken away a safety margin.
# What consumers see is judged at the leader alone. Silence raises nothing while the schedule says closed.
# A rule on tickbridge_problem_since_timestamp_seconds has, as its value, the time when the problem began.
groups:
  - name: tickbridge-feed
    rules:
      - alert: TickbridgeFeedNotStarted
        expr: >-
          tickbridge_problem_since_timestamp_seconds{kind="UNHEARD"}
          and on (instance) tickbridge_leader == 1
          unless on (instance, channel) tickbridge_channel_state{state="SILENT"} == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'Channel {{ $labels.channel }} has not started, and is overdue since {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeChannelSilent
        expr: >-
          tickbridge_problem_since_timestamp_seconds{kind="UNHEARD"}
          and on (instance) tickbridge_leader == 1
          and on (instance, channel) tickbridge_channel_state{state="SILENT"} == 1
        labels: { severity: critical }
        annotations:
          summary: 'Channel {{ $labels.channel }} is silent on every line since {{ $value | humanizeTimestamp }}, and its books are STALE.'
      - alert: TickbridgeBooksStale
        expr: >-
          max by (prefix, group, channel) (
            (
              tickbridge_channel_stale_books > 0
              or tickbridge_channel_state{state="RECOVERING"} == 1
                and on (instance, channel) tickbridge_channel_has_snapshot == 1
            )
            and on (instance, channel) tickbridge_channel_state{state=~"LIVE|RECOVERING"} == 1
            and on (instance) tickbridge_leader == 1
            unless on (instance) tickbridge_market_open == 0
          )
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'Channel {{ $labels.channel }} has not recovered its books.'
      - alert: TickbridgePacketsLost
        expr: increase(tickbridge_channel_lost_packets_total[5m]) > 0 and on (instance) tickbridge_leader == 1
        labels: { severity: critical }
        annotations:
          summary: 'Channel {{ $labels.channel }} lost packets on every line, so trades may be missing.'
      - alert: TickbridgeAuditDiffered
        expr: increase(tickbridge_channel_audit_differences_total[15m]) > 0
        labels: { severity: critical }
        annotations:
          summary: "A book of channel {{ $labels.channel }} differed from the exchange's snapshot."
      - alert: TickbridgeSnapshotsMissing
        expr: >-
          increase(tickbridge_channel_audits_total[1h]) == 0
          and on (instance, channel) tickbridge_channel_has_snapshot == 1
          and on (instance, channel) min_over_time(tickbridge_channel_state{state="LIVE"}[1h]) == 1
          and on (instance, channel) tickbridge_channel_state{state="LIVE"} offset 1h == 1
          and on (instance) tickbridge_audit_interval_seconds > 0 <= 1200
          unless on (instance) min_over_time(tickbridge_market_open[1h]) == 0
        labels: { severity: warning }
        annotations:
          summary: 'Channel {{ $labels.channel }} has had no audit for an hour, so it may be unable to recover.'
      - alert: TickbridgeSnapshotLinesDown
        # The lines are joined only now and then, so this looks back over an audit's interval.
        expr: >-
          last_over_time(tickbridge_problem_since_timestamp_seconds{kind="SNAPSHOTS_UNHEARD"}[6m])
          and count_over_time(tickbridge_problem_since_timestamp_seconds{kind="SNAPSHOTS_UNHEARD"}[6m]) > 1
          unless on (instance) tickbridge_market_open == 0
        labels: { severity: warning }
        annotations:
          summary: 'The snapshot lines of channel {{ $labels.channel }} are silent at {{ $labels.instance }} since {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeLineDown
        expr: tickbridge_problem_since_timestamp_seconds{kind="LINE_DOWN"} unless on (instance) tickbridge_market_open == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: 'Line {{ $labels.line }} of channel {{ $labels.channel }} is down at {{ $labels.instance }} since {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeLineLosing
        expr: tickbridge_problem_since_timestamp_seconds{kind="LINE_LOSING"} unless on (instance) tickbridge_market_open == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: 'Line {{ $labels.line }} of channel {{ $labels.channel }} loses packets at {{ $labels.instance }} since {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeUnknownCodes
        expr: tickbridge_problem_since_timestamp_seconds{kind="UNKNOWN_CODES"}
        labels: { severity: warning }
        annotations:
          summary: 'Channel {{ $labels.channel }} has sent what this version does not know, first at {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeUnreadablePackets
        expr: >-
          increase(tickbridge_channel_corrupt_packets_total[10m]) > 0
          or increase(tickbridge_foreign_datagrams_total[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} hears packets that it cannot use.'
      - alert: TickbridgeStandingDataOutdated
        expr: tickbridge_standing_data_outdated == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.file }} has not been renewed for this session at {{ $labels.instance }}.'
      - alert: TickbridgeStandingDataRefused
        expr: tickbridge_standing_data_refused == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} cannot load its changed standing data.'

  - name: tickbridge-host
    rules:
      - alert: TickbridgeDatagramsDropped
        expr: >-
          increase(tickbridge_line_kernel_drops_total[5m]) > 0
          or increase(tickbridge_receive_queue_drops_total[5m]) > 0
        labels: { severity: warning }
        annotations:
          summary: 'Datagrams reached {{ $labels.instance }} and were dropped there.'
      - alert: TickbridgeFallingBehind
        expr: tickbridge_receive_queue_bytes / tickbridge_receive_queue_limit_bytes > 0.05
        for: 30s
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} decodes more slowly than the feed comes.'
      - alert: TickbridgeClockOrLineSlow
        expr: >-
          (
            rate(tickbridge_line_latency_seconds_bucket{le=~"0|0.0"}[5m])
            + ignoring (le) rate(tickbridge_line_latency_seconds_count[5m])
            - ignoring (le) rate(tickbridge_line_latency_seconds_bucket{le="0.1"}[5m])
          ) / rate(tickbridge_line_latency_seconds_count[5m]) > 0.5
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Line {{ $labels.line }} of channel {{ $labels.channel }} is over 100 ms late at {{ $labels.instance }}, or a clock is wrong.'
      - alert: TickbridgeRecordingIncomplete
        expr: increase(tickbridge_record_drops_total[5m]) > 0 or increase(tickbridge_record_faults_total[5m]) > 0
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} cannot write its recording.'

  - name: tickbridge-replicas
    rules:
      - alert: TickbridgeNoLeader
        expr: >-
          group by (prefix, group) (last_over_time(tickbridge_ready[1d]) or up{prefix!="", group!=""})
          unless on (prefix, group) (tickbridge_leader == 1 unless on (instance) tickbridge_takeover_held_up == 1)
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: 'Nobody publishes for group {{ $labels.group }} of {{ $labels.prefix }}.'
      - alert: TickbridgeNotReady
        expr: tickbridge_ready == 0 or up{prefix!="", group!=""} == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} is not ready, or does not answer.'
      - alert: TickbridgeNoStandby
        expr: >-
          count by (prefix, group) (tickbridge_ready) == 1
          and quantile_over_time(0.5, count by (prefix, group) (tickbridge_ready)[1d:5m]) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'Group {{ $labels.group }} of {{ $labels.prefix }} has lost its standby.'
      - alert: TickbridgeStandbyOutOfStep
        expr: tickbridge_in_step == 0 unless on (instance) tickbridge_market_open == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} lacks books that its leader has.'
      - alert: TickbridgeChannelDoubled
        expr: tickbridge_problem_since_timestamp_seconds{kind="CHANNEL_DOUBLED"}
        labels: { severity: critical }
        annotations:
          summary: 'Another group publishes a channel of {{ $labels.instance }} too, since {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeChannelsDisputed
        expr: tickbridge_problem_since_timestamp_seconds{kind=~"CHANNELS_DIFFER|CHANNEL_NOT_OURS"}
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} disagrees with its leader or another group on its channels since {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeLeaderFlapping
        expr: sum by (prefix, group) (increase(tickbridge_takeovers_total[15m])) > 4
        labels: { severity: warning }
        annotations:
          summary: 'The lead of group {{ $labels.group }} of {{ $labels.prefix }} keeps changing.'

  - name: tickbridge-publishing
    rules:
      - alert: TickbridgeCommitsSlow
        expr: >-
          histogram_quantile(0.99, rate(tickbridge_latency_seconds_bucket{stage="commit"}[2m])) > 1
          unless on (instance) tickbridge_market_open == 0
        for: 3m
        labels: { severity: warning }
        annotations:
          summary: 'Events take over a second from the wire to Kafka at {{ $labels.instance }}.'
      - alert: TickbridgeKafkaThrottled
        expr: rate(tickbridge_kafka_throttled_seconds_total[5m]) > 0.05
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: 'A Kafka quota holds {{ $labels.instance }} back, so events are late.'
      - alert: TickbridgeSchemaIdsLost
        expr: >-
          tickbridge_problem_since_timestamp_seconds{kind="SCHEMA_IDS_LOST"}
          or on (instance) increase(tickbridge_schema_id_losses_total[15m]) > 0
        labels: { severity: critical }
        annotations:
          summary: 'The registry lost the schema ids of {{ $labels.instance }}{{ if $labels.kind }} at {{ $value | humanizeTimestamp }}{{ end }}.'
      - alert: TickbridgeQueueFilling
        expr: >-
          (tickbridge_kafka_queued_bytes + tickbridge_spool_bytes)
          / (tickbridge_kafka_queue_limit_bytes + tickbridge_spool_limit_bytes) > 0.5
        labels: { severity: critical }
        annotations:
          summary: 'The queue and spool of {{ $labels.instance }} are over half full.'
      - alert: TickbridgeSpoolFailing
        expr: increase(tickbridge_spool_faults_total[5m]) > 0
        labels: { severity: warning }
        annotations:
          summary: 'The spool of {{ $labels.instance }} cannot be written or read.'
      - alert: TickbridgeStateDropped
        expr: increase(tickbridge_kafka_dropped_state_total[5m]) > 0
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} dropped book events, so their history has a hole.'
      - alert: TickbridgeFactsDropped
        expr: increase(tickbridge_kafka_dropped_facts_total[5m]) > 0
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} dropped trades or other facts.'
      - alert: TickbridgeRedisBehind
        expr: (tickbridge_redis_ready == 0 or tickbridge_redis_lag_seconds > 2) and on (instance) tickbridge_leader == 1
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: 'Redis lacks what {{ $labels.instance }} has committed, so late joiners find STALE books.'
      - alert: TickbridgeRedisUnusableAtStandby
        expr: tickbridge_problem_since_timestamp_seconds{kind="REDIS_UNWRITABLE"} and on (instance) tickbridge_leader == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: 'The standby {{ $labels.instance }} cannot use Redis since {{ $value | humanizeTimestamp }}.'
      - alert: TickbridgeRedisIntruder
        expr: increase(tickbridge_redis_reclaims_total[15m]) > 0
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} found that a replay or another outsider had written its prefix to Redis.'
      - alert: TickbridgeRedisEvicting
        expr: increase(tickbridge_redis_evicted_keys_total[10m]) > 0
        labels: { severity: critical }
        annotations:
          summary: 'Redis evicts keys, so readers may not find the books that {{ $labels.instance }} writes.'
      - alert: TickbridgeSecretsUnreadable
        expr: tickbridge_problem_since_timestamp_seconds{kind="SECRETS_UNREADABLE"}
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} cannot use the file of a password or a certificate since {{ $value | humanizeTimestamp }}.'

  - name: tickbridge-other
    rules:
      - alert: TickbridgeOtherProblem
        # Every kind that no rule above stands for.
        expr: >-
          tickbridge_problem_since_timestamp_seconds{
            kind!~"UNHEARD|NO_SNAPSHOT|SNAPSHOTS_UNHEARD|LINE_DOWN|LINE_LOSING|UNKNOWN_CODES|STANDING_DATA_.*",
            kind!~"NOT_READY|CHANNELS_DIFFER|CHANNEL_NOT_OURS|CHANNEL_DOUBLED",
            kind!~"KAFKA_THROTTLED|SCHEMA_IDS_LOST|REDIS_.*|SECRETS_UNREADABLE"
          }
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} reports {{ $labels.kind }} since {{ $value | humanizeTimestamp }}.'
