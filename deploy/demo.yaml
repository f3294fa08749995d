# The config of compose.yaml, which ingest, the simulated exchange and the gateway share.
kafka: { brokers: [kafka:19092], partitions: 3, retention: 1h }
registry: { url: 'http://registry:8080/apis/ccompat/v6' }
redis: { url: 'redis://redis:6379' }
prefix: md
group: demo
http: { port: 9400 }
channels:
  - id: 10089
    lines: [127.0.0.1:21000, 127.0.0.1:21001]
    snapshot: { id: 20089, lines: [127.0.0.1:21002, 127.0.0.1:21003] }
  - id: 10090
    lines: [127.0.0.1:21004, 127.0.0.1:21005]
    snapshot: { id: 20090, lines: [127.0.0.1:21006, 127.0.0.1:21007] }
  - id: 10091
    lines: [127.0.0.1:21008, 127.0.0.1:21009]
    snapshot: { id: 20091, lines: [127.0.0.1:21010, 127.0.0.1:21011] }
