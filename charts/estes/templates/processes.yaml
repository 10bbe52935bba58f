{{- $name := include "estes.name" . }}
{{- $servers := list }}
{{- range .Values.postgres.servers }}
{{- $servers = append $servers (printf "%s=%s" .name .url) }}
{{- end }}

{{- range $process, $own := .Values.processes }}
{{- $settings := mergeOverwrite (deepCopy $.Values.defaults) $own }}
{{- /* The port that a process opens last. */}}
{{- $lastPort := get (dict "gateway" "http" "cards" "iso") $process | default "peer" }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}-{{ $process }}
  labels: {{- include "estes.labels" (list $ $process) | nindent 4 }}
spec:
  replicas: {{ $settings.replicas }}
  # Peers learn of a new replica through DNS, so the old one stays until they have had time to.
  minReadySeconds: 35
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: {{- include "estes.selector" (list $ $process) | nindent 6 }}
  template:
    metadata:
      labels: {{- include "estes.labels" (list $ $process) | nindent 8 }}
      {{- with $settings.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      {{- include "estes.pod" (list $ $settings) | nindent 6 }}
      terminationGracePeriodSeconds: 45
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "estes.selector" (list $ $process) | nindent 14 }}
        {{- end }}
      containers:
        - name: {{ $process }}
          {{- include "estes.container" (list $ $settings) | nindent 10 }}
          args:
            - serve
            - {{ $process }}
            - --host=0.0.0.0
            - --peer-port=4200
            {{- if eq $process "gateway" }}
            - --port=4100
            {{- else if eq $process "cards" }}
            - --iso-host=0.0.0.0
            - --iso-port=8583
            {{- end }}
          ports:
            - { name: peer, containerPort: 4200 }
            {{- if eq $process "gateway" }}
            - { name: http, containerPort: 4100 }
            {{- else if eq $process "cards" }}
            - { name: iso, containerPort: 8583 }
            {{- end }}
          env:
            {{- include "estes.env" $ | nindent 12 }}
            - { name: ESTES_LOG_LEVEL, value: {{ $.Values.logLevel }} }
            - { name: ESTES_PEERS, value: 'http://{{ $name }}-{service}:4200' }
            - { name: ESTES_KAFKA_BROKERS, value: {{ join "," $.Values.kafka.brokers | quote }} }
            {{- /* The gateway faces the outside and keeps nothing, so it gets no store's password. */}}
            {{- if ne $process "gateway" }}
            - { name: ESTES_POSTGRES, value: {{ join "," $servers | quote }} }
            - name: ESTES_REDIS_URL
              {{- include "estes.fromSecret" $.Values.redis.urlSecret | nindent 14 }}
            - { name: ESTES_KAFKA_TLS, value: {{ $.Values.kafka.tls | quote }} }
            {{- with $.Values.kafka.username }}
            - { name: ESTES_KAFKA_USERNAME, value: {{ . | quote }} }
            - name: ESTES_KAFKA_PASSWORD
              {{- include "estes.fromSecret" $.Values.kafka.passwordSecret | nindent 14 }}
            {{- end }}
            {{- end }}
            {{- with $.Values.telemetry.otlpEndpoint }}
            - { name: OTEL_EXPORTER_OTLP_ENDPOINT, value: {{ . | quote }} }
            - { name: OTEL_TRACES_SAMPLER, value: parentbased_traceidratio }
            - { name: OTEL_TRACES_SAMPLER_ARG, value: {{ $.Values.telemetry.sampleRatio | quote }} }
            {{- end }}
          startupProbe:
            tcpSocket: { port: {{ $lastPort }} }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /readyz, port: peer }
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: { path: /healthz, port: peer }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Traffic must have moved away before the listeners close.
            preStop:
              exec: { command: [sleep, '5'] }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}-{{ $process }}
  labels: {{- include "estes.labels" (list $ $process) | nindent 4 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- include "estes.selector" (list $ $process) | nindent 6 }}
{{- if ne $process "gateway" }}
---
# Headless: a caller must see every replica, to send each credit union's commands to the same one.
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-{{ $process }}
  labels: {{- include "estes.labels" (list $ $process) | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- include "estes.selector" (list $ $process) | nindent 4 }}
  ports: [{ name: peer, port: 4200, targetPort: peer }]
{{- end }}
{{- end }}
