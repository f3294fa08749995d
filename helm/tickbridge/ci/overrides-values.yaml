# Kafka alone, with groups that override what they inherit, down to false and zero.
fullnameOverride: feed
commonLabels: { team: market-data }
image: { digest: 'sha256:0000000000000000000000000000000000000000000000000000000000000000' }
imagePullSecrets: [{ name: registry-login }]
serviceAccount: { create: false }
kafka: { brokers: [kafka.example.com:9093], createTopics: false, tls: { enabled: true } }
registry: { url: 'https://registry.example.com' }
gateway: { enabled: false }
ingest:
  interfaces: [eth1, eth2]
  config: { logLevel: warn, receiveBuffer: 33554432, auditInterval: off }
  affinity:
    podAntiAffinity:
      requiredDuringSchedulingIgnoredDuringExecution:
        - { topologyKey: topology.kubernetes.io/zone, labelSelector: { matchLabels: { app: batch } } }
groups:
  cash:
    port: 9400
    disruptionBudget: false
    minReadySeconds: 0
    spool: { type: emptyDir, size: 1Gi }
    config: { logLevel: debug }
    channels:
      - id: 10089
        lines: [198.51.100.1@239.255.1.1:10089, { group: 239.255.2.1, port: 10089, interface: 192.0.2.10 }]
  derivatives:
    port: 9401
    replicas: 1
    interfaces: [eth3, eth4]
    resources: { cpu: 500m }
    spool: { type: none }
    channels:
      - { id: 10200, lines: [239.255.3.1:10200, 239.255.4.1:10200], publish: [trades, bbo] }
      - { id: 10089, lines: [239.255.1.1:10089], publish: [] }
  utp:
    port: 9402
    utpSourceIds: [FIRM1, FIRM2]
    config: { utp: { retransmission: [192.0.2.20:5000] } }
    channels:
      - { protocol: utp, id: 101, lines: [239.255.5.1:10101], snapshot: { id: 201, lines: [239.255.5.2:10201] } }
