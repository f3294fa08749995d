# The least that installs: plain connections, and one group with its standby.
kafka: { brokers: [kafka.example.com:9092] }
registry: { url: 'http://registry.example.com:8081' }
redis: { url: 'redis://redis.example.com:6379' }
ingest: { interfaces: [eth1, eth2] }
groups:
  cash:
    port: 9400
    channels:
      - id: 10089
        lines: [239.255.1.1:10089, 239.255.2.1:10089]
        snapshot: { id: 20089, lines: [239.255.1.2:20089, 239.255.2.2:20089] }
