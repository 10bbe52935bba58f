# The whole cluster on one machine, with one replica of everything. See docs/deployment.md.
name: estes

x-estes: &estes
  image: estes:local
  # Built here, by `keys`. A registry's image of that name would be a stranger's.
  pull_policy: never
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  networks: [inside]
  volumes: ['keys:/run/estes:ro']

x-common-settings: &common-settings
  ESTES_SECRETS_FILE: /run/estes/secrets.json
  ESTES_PEERS: http://{service}:4200
  ESTES_KAFKA_BROKERS: kafka:9092
  ESTES_LOG_LEVEL: ${ESTES_LOG_LEVEL:-warn}
  OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4318

x-process: &process
  <<: *estes
  restart: unless-stopped
  stop_grace_period: 40s
  environment:
    <<: *common-settings
    ESTES_POSTGRES: main=postgres://postgres:5432/estes
    ESTES_REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }
    kafka: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - --eval
      - fetch('http://127.0.0.1:4200/readyz').then(({ ok }) => process.exit(Number(!ok)))
    interval: 10s
    start_period: 60s

services:
  gateway:
    <<: *process
    command: serve gateway --host=0.0.0.0
    environment: *common-settings
    networks: [inside, outside]
    ports: ['${API_ADDRESS:-127.0.0.1}:4100:4100']
  cards:
    <<: *process
    command: serve cards --host=0.0.0.0 --iso-host=0.0.0.0
    networks: [inside, outside]
    ports: ['${CARD_LINK_ADDRESS:-127.0.0.1}:8583:8583']
  bureau: { <<: *process, command: serve bureau --host=0.0.0.0 }
  members: { <<: *process, command: serve members --host=0.0.0.0 }
  deposits: { <<: *process, command: serve deposits --host=0.0.0.0 }
  router: { <<: *process, command: serve router --host=0.0.0.0 }
  clearing: { <<: *process, command: serve clearing --host=0.0.0.0 }
  ach: { <<: *process, command: serve ach --host=0.0.0.0 }
  ledger: { <<: *process, command: serve ledger --host=0.0.0.0 }
  scheduling: { <<: *process, command: serve scheduling --host=0.0.0.0 }
  loans: { <<: *process, command: serve loans --host=0.0.0.0 }
  compliance: { <<: *process, command: serve compliance --host=0.0.0.0 }

  keys:
    <<: *estes
    build: .
    pull_policy: build
    entrypoint: [sh, -c]
    command: ['test -e /run/estes/secrets.json || estes keys new /run/estes/secrets.json']
    volumes: ['keys:/run/estes']

  migrate:
    <<: *estes
    command: migrate
    environment: &owner-settings
      ESTES_SECRETS_FILE: /run/estes/secrets.json
      ESTES_POSTGRES: main=postgres://estes:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/estes
    depends_on:
      keys: { condition: service_completed_successfully }
      postgres: { condition: service_healthy }

  backup:
    <<: *estes
    profiles: [backup]
    restart: unless-stopped
    command: backup --backups=/var/backups/estes --watch --prune
    environment: *owner-settings
    volumes: ['keys:/run/estes:ro', 'backups:/var/backups/estes']
    depends_on:
      migrate: { condition: service_completed_successfully }

  postgres:
    image: postgres:18
    restart: unless-stopped
    command: postgres -c max_connections=300
    environment:
      POSTGRES_USER: estes
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale-provider=builtin --builtin-locale=C.UTF-8
    shm_size: 256m
    networks: [inside]
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      # Over TCP, which the server that makes a new database does not listen on.
      test: pg_isready --host=127.0.0.1 --username=estes
      interval: 5s
      start_period: 60s

  redis:
    image: redis:8
    restart: unless-stopped
    user: redis
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    # The password goes by standard input, since any user of the host can read a command line.
    entrypoint: [bash, -c]
    command: ['exec redis-server - <<< "requirepass $$REDISCLI_AUTH"']
    networks: [inside]
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # With no second broker, only the disk makes an acknowledged advice durable.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
    networks: [inside]
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: /opt/kafka/bin/kafka-cluster.sh cluster-id --bootstrap-server kafka:9092
      interval: 15s
      start_period: 90s

  collector:
    image: otel/opentelemetry-collector:0.135.0
    restart: unless-stopped
    networks: [inside]
    volumes: ['./deploy/collector.yml:/etc/otelcol/config.yaml:ro']

  jaeger:
    image: jaegertracing/jaeger:2.10.0
    restart: unless-stopped
    networks: [inside, outside]
    ports: ['127.0.0.1:16686:16686']

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    networks: [inside, outside]
    ports: ['127.0.0.1:9090:9090']
    volumes:
      - ./deploy/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./charts/estes/files/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

networks:
  inside: { internal: true }
  outside: {}

volumes:
  keys: {}
  backups: {}
  postgres: {}
  kafka: {}
  prometheus: {}
