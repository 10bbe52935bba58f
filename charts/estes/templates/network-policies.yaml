{{- if .Values.networkPolicy.enabled }}
{{- $name := include "estes.name" . }}
{{- $from := .Values.networkPolicy.from }}
{{- $to := .Values.networkPolicy.to -}}
# Shuts every process in, but for its peers and telemetry. The policies below add to it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-peers
  labels: {{- include "estes.labels" (list .) | nindent 4 }}
spec:
  podSelector: {{- include "estes.serving" . | nindent 4 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{ protocol: TCP, port: 4200 }]
      from:
        - podSelector: {{- include "estes.serving" . | nindent 12 }}
        {{- range $from.metrics }}
        - {{ toJson . }}
        {{- end }}
  egress:
    - ports: [{ protocol: TCP, port: 4200 }]
      to:
        - podSelector: {{- include "estes.serving" . | nindent 12 }}
    {{- include "estes.egressToDns" . | nindent 4 }}
    {{- if .Values.telemetry.otlpEndpoint }}
    {{- include "estes.egress" $to.traces | nindent 4 }}
    {{- end }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-stores
  labels: {{- include "estes.labels" (list .) | nindent 4 }}
spec:
  podSelector:
    {{- include "estes.serving" . | nindent 4 }}
      - { key: app.kubernetes.io/component, operator: NotIn, values: [gateway] }
  policyTypes: [Egress]
  egress:
    {{- range list $to.postgres $to.redis $to.kafka }}
    {{- include "estes.egress" . | nindent 4 }}
    {{- end }}
{{- range list (list "gateway" 4100 $from.api) (list "cards" 8583 $from.cardLink) }}
{{- /* To Kubernetes an empty `from` means everybody, so an empty list gets no policy at all. */}}
{{- if last . }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-{{ first . }}
  labels: {{- include "estes.labels" (list $ (first .)) | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "estes.selector" (list $ (first .)) | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{ protocol: TCP, port: {{ index . 1 }} }]
      from: {{ toJson (last .) }}
{{- end }}
{{- end }}
{{- end }}
