# The order tap beside the gateway, each with credentials of its own, over mutual TLS and SASL.
kafka:
  brokers: [kafka.example.com:9093]
  tls: { caSecret: site-ca, clientSecret: public-client }
  auth: { secret: kafka-public, username: public }
registry: { url: 'https://registry.example.com', auth: { secret: registry-public } }
redis: { url: 'rediss://redis.example.com', auth: { secret: redis-public } }
orderTap:
  enabled: true
  capture: { interface: eth5, filter: tcp and net 203.0.113.0/24 }
  kafka: { tls: { clientSecret: private-client }, auth: { secret: kafka-private } }
  registry: { auth: { secret: registry-private } }
monitoring: { podMonitor: { enabled: true } }
