# The whole demo: a simulated exchange into ingest, Kafka and Redis, with the live page at http://127.0.0.1:8080.
#   docker compose --file deploy/compose.yaml up --build
# It has no passwords and no volumes. The registry keeps its schemas in memory, so end it with `down`, not `stop`.
name: tickbridge

x-tickbridge: &tickbridge
  build: { context: .., dockerfile: deploy/Dockerfile }
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]
  restart: on-failure
  volumes: [./demo.yaml:/etc/tickbridge/config.yaml:ro]

services:
  kafka:
    image: docker.io/apache/kafka:4.2.2
    ports: [127.0.0.1:9092:9092]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, kafka:19092]
      interval: 10s
      timeout: 30s
      retries: 12

  registry:
    image: docker.io/apicurio/apicurio-registry-mem:2.3.1.Final
    ports: [127.0.0.1:8081:8080]
    healthcheck:
      test: [CMD, bash, -c, ': </dev/tcp/127.0.0.1/8080']
      interval: 2s
      retries: 60

  redis:
    image: docker.io/library/redis:7.2-alpine
    command: [redis-server, --save, '']
    ports: [127.0.0.1:6379:6379]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  ingest:
    <<: *tickbridge
    command: [ingest, --config, /etc/tickbridge/config.yaml]
    ports: [127.0.0.1:9400:9400]
    stop_grace_period: 30s
    depends_on:
      kafka: { condition: service_healthy }
      registry: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, node, --eval, "fetch('http://127.0.0.1:9400/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 2s
      retries: 60

  exchange:
    <<: *tickbridge
    command: [simulate, --config, /etc/tickbridge/config.yaml]
    # It sends to 127.0.0.1 in ingest's own network namespace, so no packet leaves it.
    network_mode: service:ingest
    depends_on:
      ingest: { condition: service_healthy }

  gateway:
    <<: *tickbridge
    command: [gateway, --config, /etc/tickbridge/config.yaml, --host, 0.0.0.0, --port, '8080']
    ports: [127.0.0.1:8080:8080]
    depends_on:
      ingest: { condition: service_healthy }
