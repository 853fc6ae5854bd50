{{/*
The pod of every Deployment and job. Takes a dict:
  root       the root context
  component  its name
  own        its own values
  args       what follows `pagelake`
  port       where it serves probes and metrics; a job has none
*/}}
{{- define "pagelake.pod" -}}
{{- $values := .root.Values -}}
{{- $name := include "pagelake.name" .root -}}
metadata:
  labels:
    {{- include "pagelake.labels" .root | nindent 4 }}
    app.kubernetes.io/component: {{ .component }}
    {{- with $values.podLabels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  annotations:
    checksum/settings: {{ list $values.settings $values.processors | toJson | sha256sum | quote }}
    {{- with $values.podAnnotations }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  serviceAccountName: {{ include "pagelake.serviceAccount" .root }}
  automountServiceAccountToken: false
  {{- /* A Service called pagelake would otherwise set PAGELAKE_PORT. */}}
  enableServiceLinks: false
  restartPolicy: {{ if .port }}Always{{ else }}Never{{ end }}
  terminationGracePeriodSeconds: {{ add $values.settings.drain_timeout_seconds 15 }}
  securityContext: {{- toYaml $values.podSecurityContext | nindent 4 }}
  {{- with $values.image.pullSecrets }}
  imagePullSecrets:
    {{- range . }}
    - name: {{ quote . }}
    {{- end }}
  {{- end }}
  {{- range $key := list "nodeSelector" "tolerations" "affinity" }}
  {{- $placement := get $.own $key | default (get $values $key) }}
  {{- if and (eq $key "affinity") (include "pagelake.oneNode" $.root) }}
  {{- $placement = merge (deepCopy ($placement | default dict)) (include "pagelake.together" $.root | fromYaml) }}
  {{- end }}
  {{- with $placement }}
  {{ $key }}: {{- toYaml . | nindent 4 }}
  {{- end }}
  {{- end }}
  {{- $image := printf "%s:%v" $values.image.repository ($values.image.tag | default .root.Chart.AppVersion) }}
  {{- if and $values.persistence.enabled $values.persistence.setOwner }}
  {{- $owner := $values.podSecurityContext }}
  initContainers:
    - name: set-owner
      image: {{ quote $image }}
      imagePullPolicy: {{ $values.image.pullPolicy }}
      command: [install, -d, -o, {{ int $owner.runAsUser | quote }}, -g, {{ int $owner.runAsGroup | quote }}, /data, /data/inbox]
      securityContext:
        runAsNonRoot: false
        runAsUser: 0
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        capabilities: { drop: [ALL], add: [CHOWN, DAC_OVERRIDE, FOWNER] }
      volumeMounts:
        - { name: data, mountPath: /data }
  {{- end }}
  containers:
    - name: {{ .component }}
      image: {{ quote $image }}
      imagePullPolicy: {{ $values.image.pullPolicy }}
      args: {{ toJson .args }}
      env:
        - name: PAGELAKE_CONFIG
          value: /etc/pagelake/pagelake.yaml
        {{- with .port }}
        - name: PAGELAKE_PORT
          value: {{ quote . }}
        {{- end }}
        {{- if eq .component "console" }}
        - name: PAGELAKE_CONSOLE_TOKEN
          valueFrom:
            secretKeyRef: { name: {{ include "pagelake.tokenSecret" .root }}, key: token }
        {{- end }}
        {{- with concat $values.extraEnv (.own.extraEnv | default list) }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      {{- with concat $values.existingSecrets (.own.existingSecrets | default list) }}
      envFrom:
        {{- range . }}
        - secretRef: { name: {{ quote . }} }
        {{- end }}
      {{- end }}
      {{- with .port }}
      ports:
        - { name: http, containerPort: {{ . }} }
      startupProbe:
        httpGet: { path: /healthz, port: http }
        periodSeconds: 2
        timeoutSeconds: 2
        failureThreshold: 90
      {{- /* Patient, because a restart throws away the pages in flight. */}}
      livenessProbe:
        httpGet: { path: /healthz, port: http }
        periodSeconds: 20
        timeoutSeconds: 10
        failureThreshold: 6
      readinessProbe:
        httpGet: { path: /readyz, port: http }
        periodSeconds: 10
        timeoutSeconds: 5
      {{- end }}
      resources: {{- toYaml (.own.resources | default dict) | nindent 8 }}
      securityContext: {{- toYaml $values.securityContext | nindent 8 }}
      volumeMounts:
        - { name: settings, mountPath: /etc/pagelake, readOnly: true }
        - { name: tmp, mountPath: /tmp }
        - { name: data, mountPath: /data }
        {{- if $values.persistence.enabled }}
        - { name: data, mountPath: /inbox, subPath: inbox }
        {{- end }}
        {{- with $values.extraVolumeMounts }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  volumes:
    - name: settings
      configMap:
        name: {{ $name }}-settings
        items:
          - { key: pagelake.yaml, path: pagelake.yaml }
          {{- range $file, $_ := $values.processors }}
          - { key: {{ $file }}, path: processors/{{ $file }} }
          {{- end }}
    - { name: tmp, emptyDir: {} }
    - name: data
      {{- if $values.persistence.enabled }}
      persistentVolumeClaim:
        claimName: {{ include "pagelake.claim" .root }}
      {{- else }}
      emptyDir: {}
      {{- end }}
    {{- with $values.extraVolumes }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
{{- end }}
