image:
  # Build deploy/Dockerfile and push it to a registry of your own.
  repository: pagelake
  # The chart's appVersion, when empty.
  tag: ''
  pullPolicy: IfNotPresent
  pullSecrets: []

# pagelake's settings file, for every pod: any key of docs/settings.md. Secrets go in existingSecrets instead.
# The chart installs neither Kafka nor a schema registry.
settings:
  brokers: [kafka:9092]
  schema_registry: http://schema-registry:8081
  topic_prefix: pagelake.
  # Also the most replicas of a stage that get any work.
  topic_partitions: 12
  # Pods get 15 seconds more than this to stop.
  drain_timeout_seconds: 60
  # On the shared volume, or s3://bucket/prefix or /Volumes/catalog/schema/volume with persistence off.
  out: /data/lake
  # What file-discovery watches. /inbox is the folder `inbox` of the shared volume.
  source_volume_path: /inbox

# The source of your own processors, by file name, such as `example.ts`.
processors: {}

# Secrets whose keys become variables in every pod: ANTHROPIC_API_KEY, PAGELAKE_KAFKA_SASL_PASSWORD, AWS_…, DATABRICKS_…
existingSecrets: []
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

# One volume that all pods share, at /data. It must allow hard links, as NFS, EFS and CephFS do.
persistence:
  enabled: true
  existingClaim: ''
  # A class that offers ReadWriteMany. Without one, the volume is a disk of the default class, and all pods run on its node.
  storageClass: ''
  # When empty: the modes of the claim if it exists, else ReadWriteMany with a storageClass and ReadWriteOnce without.
  accessModes: []
  # ReadWriteMany volumes ignore fsGroup. If yours starts out owned by root, this adds an init container that gives it
  # to the pods' user. That container runs as root, which the `restricted` Pod Security Standard forbids.
  setOwner: false
  size: 50Gi

# Each also takes existingSecrets, extraEnv, nodeSelector, tolerations and affinity.
services:
  # One replica, or none if only scheduled runs submit files.
  file-discovery:
    replicas: 1
    resources: { requests: { cpu: 100m, memory: 256Mi }, limits: { memory: 2Gi } }
  profiler:
    replicas: 1
    resources: { requests: { cpu: 250m, memory: 512Mi }, limits: { cpu: 2, memory: 3Gi } }
    autoscaling: { minReplicas: 1, maxReplicas: 4, lagThreshold: 50 }
  page-renderer:
    replicas: 2
    resources: { requests: { cpu: 1, memory: 1Gi }, limits: { cpu: 2, memory: 3Gi } }
    autoscaling: { minReplicas: 1, maxReplicas: 12, lagThreshold: 20 }
  claude-ocr:
    replicas: 2
    resources: { requests: { cpu: 1, memory: 1Gi }, limits: { cpu: 2, memory: 2Gi } }
    autoscaling: { minReplicas: 1, maxReplicas: 12, lagThreshold: 50 }
  section-parser:
    replicas: 1
    resources: { requests: { cpu: 500m, memory: 512Mi }, limits: { memory: 3Gi } }
    autoscaling: { minReplicas: 1, maxReplicas: 6, lagThreshold: 500 }
  delta-sink:
    replicas: 1
    resources: { requests: { cpu: 500m, memory: 512Mi }, limits: { memory: 3Gi } }
    # Sinks compete for the same commits, so few are best.
    autoscaling: { minReplicas: 1, maxReplicas: 2, lagThreshold: 1000 }

console:
  replicas: 1
  resources: { requests: { cpu: 100m, memory: 256Mi }, limits: { memory: 2Gi } }
  # A Secret with the key `token`. When empty, the chart makes up a token and keeps it across upgrades.
  tokenSecret: ''

# Scales each stage on its consumer lag, by its `autoscaling` values. Needs KEDA in the cluster.
keda:
  enabled: false
  # A TriggerAuthentication with the broker's `username` and `password`, or `ca`, `cert` and `key`.
  triggerAuthentication: ''
  # The brokers as KEDA reaches them. When empty: settings.brokers, with this release's namespace added to bare names.
  brokers: []
  pollingInterval: 30
  cooldownPeriod: 300

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

# Needs the Prometheus Operator in the cluster.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

jobs:
  resources: { requests: { cpu: 250m, memory: 512Mi }, limits: { memory: 3Gi } }
  timeZone: Etc/UTC
  # Each submits its inputs to the services and waits for them:
  #   nightly: { schedule: '0 2 * * *', inputs: [s3://bucket/scans], args: [--max-docs, '1000'] }
  runs: {}
  maintain:
    enabled: true
    schedule: '30 3 * * *'
  # Never starts by itself. Scale the stage to zero, then: kubectl create job replay-1 --from=cronjob/RELEASE-pagelake-replay
  replay:
    enabled: true
    stage: section-parser
    from: earliest

serviceAccount:
  create: true
  name: ''
  # Such as eks.amazonaws.com/role-arn, for S3 without keys.
  annotations: {}

# These meet the `restricted` Pod Security Standard.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }

podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
