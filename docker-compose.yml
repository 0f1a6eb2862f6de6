# The regional topology on one host: see docs/deployment.md.

x-confined: &confined
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-service: &service
  <<: *confined
  build:
    context: .
    dockerfile: infra/Dockerfile
  user: "10001:10001"
  init: true
  ulimits:
    nofile: 65536
  read_only: true
  tmpfs: [/tmp]
  env_file: .env
  environment:
    FIREGROUND_DATABASE_URL: postgresql://fireground:${POSTGRES_PASSWORD:?set it in .env}@postgres/fireground
    FIREGROUND_KAFKA_BROKERS: kafka:9092
    FIREGROUND_KAFKA_REPLICATION: "1"
    FIREGROUND_ADMIN_KEY: ${FIREGROUND_ADMIN_KEY:?set it in .env}
  depends_on:
    postgres:
      condition: service_healthy
    # A sick broker must not keep a mayday from being recorded.
    kafka:
      condition: service_started
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; [r.urlopen('http://127.0.0.1:8000/' + p) for p in ('healthz', 'readyz')]"]
    interval: 10s
    timeout: 5s
    start_period: 60s

services:
  accountability:
    <<: *service
    command: [service, accountability, --host, 0.0.0.0, --port, "8000"]

  dispatch:
    <<: *service
    command: [service, dispatch, --host, 0.0.0.0, --port, "8000"]

  notifier:
    <<: *service
    command: [service, notifier, --host, 0.0.0.0, --port, "8000"]

  proxy:
    <<: *confined
    image: haproxy:3.0.11-alpine
    user: haproxy
    ulimits:
      nofile: 65536
    read_only: true
    tmpfs: [/tmp]
    ports: ["${PROXY_ADDRESS:-127.0.0.1:8000}:8080"]
    volumes: ["./infra/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    depends_on: [accountability, dispatch, notifier]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/readyz"]
      interval: 10s
      timeout: 5s
      start_period: 60s

  postgres:
    <<: *confined
    image: postgres:16.15-bookworm
    user: postgres
    command: [postgres, -c, max_connections=200]
    shm_size: 256m
    stop_grace_period: 1m
    environment:
      POSTGRES_USER: fireground
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --data-checksums
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # By TCP: the server that sets up a new volume listens on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fireground]
      interval: 5s
      timeout: 5s
      start_period: 60s

  kafka:
    <<: *confined
    image: apache/kafka:4.1.1
    user: appuser
    stop_grace_period: 1m
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "localhost:9092"]
      interval: 30s
      timeout: 20s
      start_period: 60s

  prometheus:
    <<: *confined
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    user: nobody
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./infra/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/healthy"]
      interval: 30s
      timeout: 5s

volumes:
  postgres:
  kafka:
  prometheus:
