{{- if .Values.gateway.enabled }}
{{- $part := dict "root" $ "component" "gateway" }}
{{- include "tickbridge.fillGateway" $part }}
{{- $settings := $part.settings }}
{{ include "tickbridge.configMap" $part }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  replicas: {{ $settings.replicas }}
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels:
      {{- include "tickbridge.selector" $part | nindent 6 }}
  template:
    metadata:
      {{- include "tickbridge.podMetadata" $part | nindent 6 }}
    spec:
      {{- include "tickbridge.podBasics" $part | nindent 6 }}
      containers:
        - name: gateway
          {{- include "tickbridge.containerBasics" $part | nindent 10 }}
          args: {{ concat (list "gateway" "--config" "/etc/tickbridge/config.yaml" "--host" "0.0.0.0" "--port" "8080") $settings.extraArgs | toJson }}
          {{- if or $settings.token.secret $settings.extraEnv }}
          env:
            {{- with $settings.token.secret }}
            - name: TICKBRIDGE_GATEWAY_TOKEN
              valueFrom:
                secretKeyRef: { name: {{ quote . }}, key: {{ quote $settings.token.key }} }
            {{- end }}
            {{- with $settings.extraEnv }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          {{- end }}
          ports:
            - { name: http, containerPort: 8080, protocol: TCP }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          # Not /readyz: while a server is away, the page must still be there to say so.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          resources:
            {{- toYaml $settings.resources | nindent 12 }}
          volumeMounts:
            {{- include "tickbridge.volumeMounts" $part | nindent 12 }}
      volumes:
        {{- include "tickbridge.volumes" $part | nindent 8 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "gateway" "annotations" $settings.service.annotations) | nindent 2 }}
spec:
  type: {{ $settings.service.type }}
  selector:
    {{- include "tickbridge.selector" $part | nindent 4 }}
  ports:
    - { name: http, port: {{ $settings.service.port }}, targetPort: http }
{{- if gt (int $settings.replicas) 1 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "tickbridge.selector" $part | nindent 6 }}
{{- end }}
{{- with $settings.ingress }}
{{- if .enabled }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "gateway" "annotations" .annotations) | nindent 2 }}
spec:
  {{- with .className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  {{- if .tlsSecret }}
  tls:
    - { hosts: [{{ quote .host }}], secretName: {{ quote .tlsSecret }} }
  {{- end }}
  rules:
    - host: {{ quote .host }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ include "tickbridge.name" $part }}
                port: { name: http }
{{- end }}
{{- end }}
{{- end }}
