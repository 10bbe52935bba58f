{{- if .Values.backup.enabled }}
{{- $name := include "estes.name" . }}
{{- $settings := mergeOverwrite (deepCopy .Values.defaults) (pick .Values.backup "resources" "scratchSize") -}}
apiVersion: batch/v1
kind: CronJob
metadata:
  name: {{ $name }}-backup
  labels: {{- include "estes.labels" (list . "backup") | nindent 4 }}
spec:
  schedule: {{ .Values.backup.schedule | quote }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      # Whatever failed is still due at the next run.
      backoffLimit: 0
      template:
        metadata:
          labels: {{- include "estes.labels" (list . "backup") | nindent 12 }}
        spec:
          {{- include "estes.pod" (list . $settings) | nindent 10 }}
            - name: backups
              persistentVolumeClaim: { claimName: {{ .Values.backup.claimName | quote }} }
          restartPolicy: Never
          containers:
            - name: backup
              {{- include "estes.container" (list . $settings) | nindent 14 }}
                - { name: backups, mountPath: /var/backups/estes }
              args:
                - backup
                - --backups=/var/backups/estes
                - --due
                {{- if .Values.backup.prune }}
                - --prune
                {{- end }}
              env: {{- include "estes.ownerEnv" . | nindent 16 }}
{{- if .Values.networkPolicy.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-backup
  labels: {{- include "estes.labels" (list . "backup") | nindent 4 }}
spec: {{- include "estes.onlyToPostgres" (list . "backup") | nindent 2 }}
{{- end }}
{{- end }}
