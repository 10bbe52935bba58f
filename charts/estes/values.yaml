# PostgreSQL, Redis and Kafka are run by somebody else. No value here is a secret: each
# `{name, key}` refers to a Secret that already exists in the release's namespace.

image:
  # Required. Build it from the Dockerfile.
  repository: ''
  # The chart's appVersion by default. A digest takes precedence.
  tag: ''
  digest: ''
  pullPolicy: IfNotPresent
  pullSecrets: []

# Required: the file that `estes keys new` writes.
keysSecret: { name: '', key: secrets.json }

postgres:
  # Required, as in `- {name: main, url: postgres://db.example:5432/estes}`. The first is the home
  # server. Each service signs in as a role of its own, so these URLs hold no credentials.
  servers: []
  # Required: the same servers in the same order, signed in as the owner, written `main=URL,…`.
  # No serving process is given it.
  ownerSecret: { name: '', key: postgres-owner }

redis:
  # Required: a redis:// or rediss:// URL.
  urlSecret: { name: '', key: redis-url }

kafka:
  # Required, each as host:port.
  brokers: []
  tls: false
  # For SCRAM-SHA-512. Give both or neither.
  username: ''
  passwordSecret: { name: '', key: kafka-password }

# A ConfigMap of PEM certificates to trust, for stores that use a private authority.
authorities: { name: '', key: ca.crt }

logLevel: warn

# For every process, unless `processes` says otherwise.
defaults:
  replicas: 2
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    # No CPU limit: throttling would be felt at the card terminal.
    limits: { memory: 1Gi }
  nodeSelector: {}
  tolerations: []
  podAnnotations: {}
  priorityClassName: ''

processes:
  gateway: {}
  bureau: {}
  members: {}
  deposits:
    resources:
      requests: { cpu: 500m, memory: 512Mi }
  router: {}
  cards:
    resources:
      requests: { cpu: 250m, memory: 384Mi }
  clearing: {}
  ach: {}
  ledger: {}
  scheduling: {}
  loans: {}
  compliance: {}

# Backs up each credit union whose business date has moved since its latest backup.
backup:
  enabled: false
  schedule: '*/30 * * * *'
  # A PersistentVolumeClaim of yours, so that the backups outlive the release.
  claimName: ''
  # Keep only 14 days, 18 month ends and 7 year ends.
  prune: true
  # Each backup is proved in a throwaway PostgreSQL, so this must hold the largest credit union.
  scratchSize: 20Gi
  resources:
    requests: { cpu: 500m, memory: 1Gi }
    limits: { memory: 2Gi }

ingress:
  enabled: false
  className: ''
  host: ''
  # The name of a kubernetes.io/tls Secret. Tokens never travel in the clear.
  tlsSecretName: ''
  annotations: {}

# The Service that card processors connect to.
cardLink:
  type: ClusterIP
  annotations: {}

networkPolicy:
  enabled: true
  # Who may connect, as NetworkPolicy peers. An empty list admits nobody.
  from:
    api:
      - podSelector: {}
    # The link has no authentication of its own, so name the processor's addresses and no others.
    cardLink: []
    metrics:
      - namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: monitoring } }
  # Where Estes may connect. Without `peers`, any address is allowed on that port.
  to:
    postgres: { ports: [5432] }
    redis: { ports: [6379] }
    kafka: { ports: [9092] }
    traces: { ports: [4318] }

telemetry:
  # An OTLP/HTTP endpoint for traces, such as http://collector.monitoring:4318.
  otlpEndpoint: ''
  # The share of traces to keep.
  sampleRatio: 0.1
  # A PodMonitor and the alert rules, for the Prometheus Operator.
  prometheusOperator:
    enabled: false
    # What your Prometheus selects them by.
    labels: {}
