# docker compose up -d          then drop PDFs into ./inbox
# docker compose logs console   shows the link to the console
# See docs/deploy.md.
name: pagelake

x-environment: &environment
  PAGELAKE_CONFIG: /etc/pagelake/pagelake.yaml
  PAGELAKE_BROKERS: kafka:19092
  PAGELAKE_SCHEMA_REGISTRY: http://schema-registry:8081
  # Passed on when they are set in the shell or in .env.
  PAGELAKE_ENGINE:
  ANTHROPIC_API_KEY:

x-pagelake: &pagelake
  image: pagelake:0.2.0
  # file-discovery builds it. No registry has it.
  pull_policy: never
  environment: *environment
  env_file:
    - path: .env
      required: false
  volumes:
    - lake:/data
    - ${INBOX:-./inbox}:/inbox:ro
    - ./deploy/compose:/etc/pagelake:ro
  depends_on:
    kafka: { condition: service_healthy }
    schema-registry: { condition: service_healthy }
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]
  # Longer than drain_timeout_seconds, so that pages in flight are finished.
  stop_grace_period: 75s
  restart: unless-stopped

services:
  file-discovery:
    <<: *pagelake
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args:
        TESSERACT_PACKAGES: ${TESSERACT_PACKAGES:-}
    command: [service, file-discovery]

  profiler:
    <<: *pagelake
    command: [service, profiler]

  page-renderer:
    <<: *pagelake
    command: [service, page-renderer]

  claude-ocr:
    <<: *pagelake
    command: [service, claude-ocr]

  section-parser:
    <<: *pagelake
    command: [service, section-parser]

  delta-sink:
    <<: *pagelake
    command: [service, delta-sink]

  console:
    <<: *pagelake
    # Inside a container the console is not on loopback, so it needs a token. Without one of yours it makes one up.
    entrypoint: [tini, --, sh, -c]
    command:
      - |
        if [ -z "$$PAGELAKE_CONSOLE_TOKEN" ]; then
          export PAGELAKE_CONSOLE_TOKEN="$$(node -p 'crypto.randomUUID()')"
          echo "Sign in at http://localhost:8080/?token=$$PAGELAKE_CONSOLE_TOKEN"
        fi
        exec pagelake console
    environment:
      <<: *environment
      PAGELAKE_PORT: 8080
      PAGELAKE_CONSOLE_TOKEN:
    ports: ['127.0.0.1:8080:8080']

  kafka:
    image: apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INTERNAL://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INTERNAL:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      # As long as the topics keep their events, so that a stack that was down for weeks goes on where it stopped.
      KAFKA_OFFSETS_RETENTION_MINUTES: 43200
    volumes: [kafka:/var/lib/kafka/data]
    ports: ['127.0.0.1:9092:9092']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-cluster.sh, cluster-id, --bootstrap-server, 'localhost:19092']
      interval: 15s
      timeout: 30s
      start_period: 90s
    restart: unless-stopped

  schema-registry:
    image: confluentinc/cp-schema-registry:8.1.1
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: 1
    depends_on:
      kafka: { condition: service_healthy }
    ports: ['127.0.0.1:8081:8081']
    healthcheck:
      # Not every release of this image has curl. The port opens once the schemas are loaded.
      test: [CMD, bash, -c, 'exec 3<>/dev/tcp/127.0.0.1/8081']
      interval: 5s
      timeout: 5s
      start_period: 120s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitoring]
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports: ['127.0.0.1:9090:9090']
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:9090/-/ready']
      interval: 15s
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.3.1
    profiles: [monitoring]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
    volumes:
      - grafana:/var/lib/grafana
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/var/lib/grafana/dashboards:ro
    depends_on: [prometheus]
    ports: ['127.0.0.1:3000:3000']
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:3000/api/health']
      interval: 15s
      start_period: 60s
    restart: unless-stopped

volumes:
  lake:
  kafka:
  prometheus:
  grafana:
