{{/* Leaves room for the longest suffix within a DNS label and a CronJob's name. */}}
{{- define "estes.name" -}}
{{- $name := ternary .Release.Name (printf "%s-estes" .Release.Name) (contains "estes" .Release.Name) -}}
{{- $name | trunc 40 | trimSuffix "-" -}}
{{- end }}

{{/* These two take (list $ COMPONENT). Without a component they mean the whole release. */}}
{{- define "estes.selector" -}}
app.kubernetes.io/name: estes
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
{{- range rest . }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- end }}

{{- define "estes.labels" -}}
{{- $root := first . -}}
{{ include "estes.selector" . }}
app.kubernetes.io/version: {{ $root.Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ $root.Release.Service }}
helm.sh/chart: {{ $root.Chart.Name }}-{{ $root.Chart.Version }}
{{- end }}

{{/* Selects the pods that run `estes serve`, and so not the jobs. */}}
{{- define "estes.serving" -}}
matchLabels:
  {{- include "estes.selector" (list .) | nindent 2 }}
matchExpressions:
  - key: app.kubernetes.io/component
    operator: In
    values: {{ keys .Values.processes | sortAlpha | toJson }}
{{- end }}

{{- define "estes.fromSecret" -}}
valueFrom:
  secretKeyRef: { name: {{ .name | quote }}, key: {{ .key | quote }} }
{{- end }}

{{/* What every pod has. Takes (list $ SETTINGS), and ends in the list of volumes. */}}
{{- define "estes.pod" -}}
{{- $values := (first .).Values -}}
automountServiceAccountToken: false
# Kubernetes would otherwise set variables such as ESTES_PORT, after the release's own Services.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }
{{- with $values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- range $field, $value := pick (last .) "nodeSelector" "tolerations" "priorityClassName" }}
{{- if $value }}
{{ $field }}: {{ toJson $value }}
{{- end }}
{{- end }}
volumes:
  - name: scratch
    emptyDir: { sizeLimit: {{ (last .).scratchSize | default "1Gi" }} }
  - name: keys
    secret:
      secretName: {{ $values.keysSecret.name | quote }}
      defaultMode: 288 # 0440
      items: [{ key: {{ $values.keysSecret.key | quote }}, path: secrets.json }]
  {{- if $values.authorities.name }}
  - name: authorities
    configMap:
      name: {{ $values.authorities.name | quote }}
      items: [{ key: {{ $values.authorities.key | quote }}, path: ca.crt }]
  {{- end }}
{{- end }}

{{/* What every container has. Takes (list $ SETTINGS), and ends in the list of mounts. */}}
{{- define "estes.container" -}}
{{- $root := first . -}}
{{- with $root.Values.image -}}
{{- $version := ternary (print "@" .digest) (print ":" (.tag | default $root.Chart.AppVersion)) (ne .digest "") -}}
image: {{ print .repository $version | quote }}
imagePullPolicy: {{ .pullPolicy }}
{{- end }}
resources: {{ toJson (last .).resources }}
terminationMessagePolicy: FallbackToLogsOnError
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
volumeMounts:
  - { name: scratch, mountPath: /tmp }
  - { name: keys, mountPath: /run/estes, readOnly: true }
  {{- if $root.Values.authorities.name }}
  - { name: authorities, mountPath: /run/authorities, readOnly: true }
  {{- end }}
{{- end }}

{{- define "estes.env" -}}
- { name: ESTES_SECRETS_FILE, value: /run/estes/secrets.json }
{{- if .Values.authorities.name }}
- { name: NODE_EXTRA_CA_CERTS, value: /run/authorities/ca.crt }
{{- end }}
{{- end }}

{{- define "estes.ownerEnv" -}}
{{ include "estes.env" . }}
- name: ESTES_POSTGRES
  {{- include "estes.fromSecret" .Values.postgres.ownerSecret | nindent 2 }}
{{- end }}

{{/* An egress rule for one entry of networkPolicy.to. */}}
{{- define "estes.egress" -}}
- ports:
    {{- range .ports }}
    - { protocol: TCP, port: {{ . }} }
    {{- end }}
  {{- with .peers }}
  to: {{ toJson . }}
  {{- end }}
{{- end }}

{{- define "estes.egressToDns" -}}
- ports: [{ protocol: UDP, port: 53 }, { protocol: TCP, port: 53 }]
{{- end }}

{{/* The network policy of a job. Takes (list $ COMPONENT). */}}
{{- define "estes.onlyToPostgres" -}}
podSelector:
  matchLabels: {{- include "estes.selector" . | nindent 4 }}
policyTypes: [Ingress, Egress]
egress:
  {{- include "estes.egressToDns" . | nindent 2 }}
  {{- include "estes.egress" (first .).Values.networkPolicy.to.postgres | nindent 2 }}
{{- end }}
