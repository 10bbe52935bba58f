{{- $name := include "estes.name" . -}}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-api
  labels: {{- include "estes.labels" (list . "gateway") | nindent 4 }}
spec:
  selector: {{- include "estes.selector" (list . "gateway") | nindent 4 }}
  ports: [{ name: http, port: 4100, targetPort: http }]
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-card-link
  labels: {{- include "estes.labels" (list . "cards") | nindent 4 }}
  {{- with .Values.cardLink.annotations }}
  annotations: {{ toJson . }}
  {{- end }}
spec:
  type: {{ .Values.cardLink.type }}
  {{- if ne .Values.cardLink.type "ClusterIP" }}
  {{- if not .Values.networkPolicy.enabled }}
  {{- fail "The card link has no authentication. Enable networkPolicy before opening it beyond the cluster." }}
  {{- end }}
  # Keeps the processor's address, for the network policy to judge.
  externalTrafficPolicy: Local
  {{- end }}
  selector: {{- include "estes.selector" (list . "cards") | nindent 4 }}
  ports: [{ name: iso, port: 8583, targetPort: iso }]
{{- with .Values.ingress }}
{{- if .enabled }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ $name }}
  labels: {{- include "estes.labels" (list $ "gateway") | nindent 4 }}
  {{- with .annotations }}
  annotations: {{ toJson . }}
  {{- end }}
spec:
  {{- with .className }}
  ingressClassName: {{ . | quote }}
  {{- end }}
  tls: [{ hosts: [{{ .host | quote }}], secretName: {{ .tlsSecretName | quote }} }]
  rules:
    - host: {{ .host | quote }}
      http:
        # Listed one by one, which keeps /metrics inside.
        paths:
          {{- range $path, $type := dict "/" "Exact" "/docs" "Prefix" "/v1" "Prefix" }}
          - path: {{ $path }}
            pathType: {{ $type }}
            backend:
              service: { name: {{ $name }}-api, port: { name: http } }
          {{- end }}
{{- end }}
{{- end }}
