{{- define "pagelake.claim" -}}
{{- .Values.persistence.existingClaim | default (printf "%s-data" (include "pagelake.name" .)) -}}
{{- end }}

{{/* As JSON. A claim's modes cannot change, and most default storage classes refuse ReadWriteMany. */}}
{{- define "pagelake.accessModes" -}}
{{- $persistence := .Values.persistence -}}
{{- $found := lookup "v1" "PersistentVolumeClaim" .Release.Namespace (include "pagelake.claim" .) | default dict -}}
{{- $usual := ternary "ReadWriteMany" "ReadWriteOnce" (not (empty (or $persistence.storageClass $persistence.existingClaim))) -}}
{{- $persistence.accessModes | default (dig "spec" "accessModes" (list $usual) $found) | toJson -}}
{{- end }}

{{/* Not empty when only one node can mount the volume. */}}
{{- define "pagelake.oneNode" -}}
{{- if and .Values.persistence.enabled (not (contains "ReadWriteMany" (include "pagelake.accessModes" .))) }}yes{{ end -}}
{{- end }}

{{/* Draws a pod to the node of the release's other pods. The first pod matches itself, so it can start anywhere. */}}
{{- define "pagelake.together" -}}
podAffinity:
  requiredDuringSchedulingIgnoredDuringExecution:
    - topologyKey: kubernetes.io/hostname
      labelSelector:
        matchLabels:
          {{- include "pagelake.selector" . | nindent 10 }}
{{- end }}
