{{- $settings := .Values.settings }}
{{- $inputs := dict
  "profiler" (list "files.discovered")
  "page-renderer" (list "files.profiled")
  "claude-ocr" (list "pages.rendered")
  "section-parser" (list "pages.extracted")
  "delta-sink" (list "documents.parsed" "files.status" "runs.finished")
}}
{{- $mechanisms := dict "plain" "plaintext" "scram-sha-256" "scram_sha256" "scram-sha-512" "scram_sha512" "oauthbearer" "oauthbearer" "aws-msk-iam" "oauthbearer" }}
{{- $isMsk := eq ($settings.kafka_sasl_mechanism | default "" | lower) "aws-msk-iam" }}
{{- /* KEDA runs in a namespace of its own, where the bare name of a Service in this one does not resolve. */}}
{{- $brokers := list }}
{{- range splitList "," (join "," $settings.brokers) }}
{{- $brokers = append $brokers (regexReplaceAll "^([A-Za-z0-9-]+)(:[0-9]+)?$" (trim .) (printf "${1}.%s.svc${2}" $.Release.Namespace)) }}
{{- end }}
{{- range $stage, $topics := $inputs }}
{{- $own := get $.Values.services $stage }}
{{- if include "pagelake.autoscaled" (list $ $own) }}
{{- /* A replica without a partition would sit idle. */}}
{{- $most := min $own.autoscaling.maxReplicas $settings.topic_partitions }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "pagelake.metadata" (list $ $stage) | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "pagelake.name" $ }}-{{ $stage }}
  minReplicaCount: {{ min $own.autoscaling.minReplicas $most }}
  maxReplicaCount: {{ $most }}
  pollingInterval: {{ $.Values.keda.pollingInterval }}
  cooldownPeriod: {{ $.Values.keda.cooldownPeriod }}
  triggers:
    {{- range $topics }}
    - type: kafka
      metadata:
        bootstrapServers: {{ $.Values.keda.brokers | default $brokers | join "," | quote }}
        consumerGroup: {{ print $settings.topic_prefix $stage | quote }}
        topic: {{ print $settings.topic_prefix . | quote }}
        lagThreshold: {{ int $own.autoscaling.lagThreshold | quote }}
        offsetResetPolicy: earliest
        {{- if or $isMsk $settings.kafka_ssl $settings.kafka_ssl_ca_file $settings.kafka_ssl_cert_file }}
        tls: enable
        {{- end }}
        {{- if or $settings.kafka_sasl_mechanism $settings.kafka_sasl_username }}
        sasl: {{ get $mechanisms ($settings.kafka_sasl_mechanism | default "plain" | lower) }}
        {{- end }}
        {{- if $isMsk }}
        saslTokenProvider: aws_msk_iam
        awsRegion: {{ required "KEDA needs settings.kafka_aws_region for aws-msk-iam." $settings.kafka_aws_region | quote }}
        {{- end }}
      {{- with $.Values.keda.triggerAuthentication }}
      authenticationRef: { name: {{ quote . }} }
      {{- end }}
    {{- end }}
{{- end }}
{{- end }}
