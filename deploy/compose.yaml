# Two nodes with Kafka, Postgres, Prometheus and Grafana, published on loopback only.
# One broker keeps one copy of the data: this is for trying a cluster out.
name: tallygate

x-node: &node
  build: {context: .., dockerfile: deploy/Dockerfile}
  mem_limit: 2g
  stop_grace_period: 60s
  restart: unless-stopped
  depends_on:
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}
  environment:
    TALLYGATE_ADMIN_KEY: ${TALLYGATE_ADMIN_KEY:?set it to a long random key}
    TALLYGATE_ALLOW_PLAINTEXT: "true"
    TALLYGATE_KAFKA: kafka:9092
    TALLYGATE_POSTGRES: jdbc:postgresql://postgres/tallygate?user=tallygate&password=${POSTGRES_PASSWORD:?set it to letters and digits}

services:
  node-1:
    <<: *node
    hostname: node-1
    ports: ["127.0.0.1:7070:7070"]
    volumes: ["node-1:/data"]

  node-2:
    <<: *node
    hostname: node-2
    ports: ["127.0.0.1:7071:7070"]
    volumes: ["node-2:/data"]

  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: /opt/kafka/bin/kafka-cluster.sh cluster-id --bootstrap-server kafka:9092
      interval: 10s
      retries: 12

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: tallygate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    configs:
      - {source: analyst, target: /docker-entrypoint-initdb.d/analyst.sql}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username tallygate
      interval: 5s
      retries: 12

  prometheus:
    image: prom/prometheus:v3.5.0
    configs:
      - {source: scrape-key, target: /run/tallygate-key}
    volumes: ["./prometheus:/etc/prometheus:ro"]
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${TALLYGATE_ADMIN_KEY}
      ANALYST_PASSWORD: ${ANALYST_PASSWORD:?set it to letters and digits}
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/tallygate/dashboards:ro
    ports: ["127.0.0.1:3000:3000"]

configs:
  # Tallygate grants this role its tables and leaves its password alone.
  analyst:
    content: CREATE ROLE tallygate_analyst LOGIN PASSWORD '${ANALYST_PASSWORD}';
  scrape-key:
    content: ${TALLYGATE_ADMIN_KEY}

volumes:
  kafka:
  postgres:
  node-1:
  node-2:
