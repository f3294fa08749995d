{{- if .Values.archive.enabled }}
{{- $settings := .Values.archive }}
{{- $shares := int $settings.shares }}
{{- if and (gt $shares 1) (not $settings.existingClaim) }}
{{- fail "several archive.shares write one volume: name a ReadWriteMany claim as archive.existingClaim" }}
{{- end }}
{{- $servers := mergeOverwrite (pick .Values "kafka" "registry" | deepCopy) (pick $settings "kafka" "registry" | deepCopy) }}
{{- $config := merge (include "tickbridge.serverConfig" $servers | fromJson) (dict "prefix" .Values.prefix "http" (dict "port" 9400)) }}
{{- $part := dict "root" $ "component" "archive" "settings" $settings "servers" $servers "config" $config }}
{{ include "tickbridge.configMap" $part }}
{{- range $number := untilStep 1 (add1 $shares | int) 1 }}
{{- $share := merge (dict "group" (toString $number)) $part }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "tickbridge.metadata" $share | nindent 2 }}
spec:
  # Two of one share would take over from each other. Kafka keeps the events meanwhile.
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      {{- include "tickbridge.selector" $share | nindent 6 }}
  template:
    metadata:
      {{- include "tickbridge.podMetadata" $share | nindent 6 }}
    spec:
      {{- include "tickbridge.podBasics" $part | nindent 6 }}
      containers:
        - name: archive
          {{- include "tickbridge.containerBasics" $part | nindent 10 }}
          args: {{ concat (list "archive" "--config" "/etc/tickbridge/config.yaml" "--out" "/var/lib/tickbridge/archive" "--share" (printf "%d/%d" $number $shares)) $settings.extraArgs | toJson }}
          {{- with $settings.extraEnv }}
          env:
            {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - { name: http, containerPort: 9400, protocol: TCP }
          # It has no liveness probe: it may wait long for a disk, and a restart would begin the same merge again.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          resources:
            {{- toYaml $settings.resources | nindent 12 }}
          volumeMounts:
            {{- include "tickbridge.volumeMounts" $part | nindent 12 }}
            - { name: archive, mountPath: /var/lib/tickbridge/archive }
      volumes:
        {{- include "tickbridge.volumes" $part | nindent 8 }}
        - name: archive
          persistentVolumeClaim: { claimName: {{ $settings.existingClaim | default (include "tickbridge.name" $part) | quote }} }
{{- end }}
{{- if not $settings.existingClaim }}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- /* It outlives an uninstall, since it holds what Kafka no longer has. */}}
  {{- include "tickbridge.metadata" (dict "root" $ "component" "archive" "annotations" (dict "helm.sh/resource-policy" "keep")) | nindent 2 }}
spec:
  {{- include "tickbridge.claimSpec" $settings | nindent 2 }}
{{- end }}
{{- with .Values.monitoring.podMonitor }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "archive" "labels" .labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "tickbridge.selector" $part | nindent 6 }}
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: {{ .interval }}
      relabelings:
        - { action: replace, replacement: {{ quote $.Values.prefix }}, targetLabel: prefix }
{{- end }}
{{- end }}
{{- with .Values.monitoring.prometheusRule }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "archive" "labels" .labels) | nindent 2 }}
spec:
  {{- $.Files.Get "files/archive-alerts.yaml" | nindent 2 }}
{{- end }}
{{- end }}
{{- end }}
