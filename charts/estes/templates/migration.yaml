{{- $name := include "estes.name" . -}}
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ $name }}-migration
  labels: {{- include "estes.labels" (list . "migration") | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  backoffLimit: 2
  template:
    metadata:
      labels: {{- include "estes.labels" (list . "migration") | nindent 8 }}
    spec:
      {{- include "estes.pod" (list . .Values.defaults) | nindent 6 }}
      restartPolicy: Never
      containers:
        - name: migration
          {{- include "estes.container" (list . .Values.defaults) | nindent 10 }}
          args: [migrate]
          env: {{- include "estes.ownerEnv" . | nindent 12 }}
{{- if .Values.networkPolicy.enabled }}
---
# A hook as well, since the first migration runs before the release's other policies exist.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-migration
  labels: {{- include "estes.labels" (list . "migration") | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-weight: '-1'
    helm.sh/hook-delete-policy: before-hook-creation
spec: {{- include "estes.onlyToPostgres" (list . "migration") | nindent 2 }}
{{- end }}
