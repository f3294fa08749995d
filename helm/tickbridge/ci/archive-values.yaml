# The archive alone, with credentials of its own.
kafka:
  brokers: [kafka.example.com:9092]
  auth: { secret: kafka-writer }
registry: { url: 'https://registry.example.com' }
gateway: { enabled: false }
archive:
  enabled: true
  kafka: { auth: { secret: kafka-reader } }
monitoring: { podMonitor: { enabled: true }, prometheusRule: { enabled: true } }
