# tickbridge ingest --config examples/ingest.yaml
# The groups below are private ones: take yours from the exchange's channel list.
# docs/configuration.md is the guide, and reference/config.md has every key.

kafka:
  brokers: ['127.0.0.1:9092']
  partitions: 24
  # ssl: { ca: ca.pem }
  # sasl: { mechanism: scram-sha-512, username: tickbridge, password: '${KAFKA_PASSWORD}' }
registry: { url: 'http://127.0.0.1:8081/apis/ccompat/v6' }
redis: { url: 'redis://127.0.0.1:6379' }

prefix: md
group: cash
http: { port: 9400 }
imageInterval: 60

# A service that starts after the morning's standing data needs the file, unless an earlier run published it.
# standingData: [standing-data.xml]

# The interfaces of lines A and B.
interfaces: [eth1, eth2]

channels:
  # Order books
  - id: 10089
    lines: [239.255.1.1:10089, 239.255.2.1:10089]
    snapshot: { id: 20089, lines: [239.255.1.2:20089, 239.255.2.2:20089] }

  # Standing data and trade reports, with the lines in their long form
  - protocol: mdg
    id: 10091
    lines:
      - { group: 239.255.1.3, port: 10091, interface: eth1 }
      - { group: 239.255.2.3, port: 10091, interface: eth2 }
    snapshot:
      id: 20091
      lines:
        - { group: 239.255.1.4, port: 20091, interface: eth1 }
        - { group: 239.255.2.4, port: 20091, interface: eth2 }
