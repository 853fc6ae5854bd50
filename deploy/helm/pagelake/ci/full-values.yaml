# Turns on everything that the defaults leave off. The tests lint, render and validate it.
image: { repository: registry.example/pagelake, tag: 0.2.0, pullSecrets: [registry] }

settings:
  brokers: [kafka-0.example:9093, kafka-1.example:9093]
  schema_registry: https://registry.example
  kafka_ssl: true
  kafka_ssl_ca_file: /etc/kafka/ca.crt
  kafka_sasl_mechanism: scram-sha-512
  kafka_sasl_username: pagelake
  topic_prefix: papers.
  topic_partitions: 8
  drain_timeout_seconds: 300
  out: s3://example-lake/papers
  source_volume_path: s3://example-inbox/papers
  engine: claude
  claude_max_tokens: 8192
  process_df:
    phase_2:
      - class: shout.Shout

processors:
  shout.js: |
    export class Shout {
      process(rows) {
        return rows.map((row) => ({ ...row, value: row.value.toUpperCase() }));
      }
    }

existingSecrets: [kafka-password]
extraEnv: [{ name: AWS_REGION, value: eu-west-1 }]
extraVolumes: [{ name: kafka-ca, secret: { secretName: kafka-ca } }]
extraVolumeMounts: [{ name: kafka-ca, mountPath: /etc/kafka, readOnly: true }]
persistence: { enabled: false }

services:
  claude-ocr:
    existingSecrets: [anthropic]
    extraEnv: [{ name: PAGELAKE_OCR_CONCURRENCY, value: '32' }]
    nodeSelector: { pool: spot }
    tolerations: [{ key: spot, operator: Exists }]
    autoscaling: { minReplicas: 0, maxReplicas: 50 }
  delta-sink:
    autoscaling: { enabled: false }

console: { tokenSecret: console-token }
keda: { enabled: true, triggerAuthentication: kafka }
serviceMonitor: { enabled: true, labels: { release: prometheus } }

jobs:
  runs:
    nightly: { schedule: '0 2 * * *', inputs: [s3://example-inbox/archive], args: [--max-docs, '1000'] }
  replay: { stage: delta-sink, from: '2026-01-01T00:00:00Z' }

serviceAccount:
  annotations: { eks.amazonaws.com/role-arn: 'arn:aws:iam::111122223333:role/pagelake' }
podAnnotations: { example.com/team: documents }
podLabels: { team: documents }
nodeSelector: { kubernetes.io/os: linux }
affinity:
  nodeAffinity:
    requiredDuringSchedulingIgnoredDuringExecution:
      nodeSelectorTerms:
        - matchExpressions: [{ key: kubernetes.io/arch, operator: In, values: [amd64, arm64] }]
