{{- with .Values.telemetry.prometheusOperator }}
{{- if .enabled }}
{{- $labels := merge (include "estes.labels" (list $) | fromYaml) .labels -}}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ include "estes.name" $ }}
  labels: {{ toJson $labels }}
spec:
  selector: {{- include "estes.serving" $ | nindent 4 }}
  podMetricsEndpoints:
    - port: peer
      interval: 15s
      # The alert rules rely on these two labels.
      relabelings:
        - { targetLabel: job, replacement: estes }
        - targetLabel: process
          sourceLabels: [__meta_kubernetes_pod_label_app_kubernetes_io_component]
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "estes.name" $ }}
  labels: {{ toJson $labels }}
spec: {{- $.Files.Get "files/alerts.yml" | nindent 2 }}
{{- end }}
{{- end }}
