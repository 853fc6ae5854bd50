{{- with .Values.persistence }}
{{- if and .enabled (not .existingClaim) }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- include "pagelake.metadata" (list $ "data") | nindent 2 }}
  annotations:
    {{- /* It holds the tables, which must outlive `helm uninstall`. */}}
    helm.sh/resource-policy: keep
spec:
  accessModes: {{ include "pagelake.accessModes" $ }}
  {{- with .storageClass }}
  storageClassName: {{ quote . }}
  {{- end }}
  resources:
    requests: { storage: {{ quote .size }} }
{{- end }}
{{- end }}
