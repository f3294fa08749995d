{{- with .Values.monitoring.podMonitor }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "ingest" "labels" .labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "tickbridge.selector" (dict "root" $ "component" "ingest") | nindent 6 }}
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: {{ .interval }}
      # Replicas with one prefix and group stand by for each other, so alerts judge them together.
      relabelings:
        - { action: replace, sourceLabels: [__meta_kubernetes_pod_label_tickbridge_group], targetLabel: group }
        - { action: replace, replacement: {{ quote $.Values.prefix }}, targetLabel: prefix }
        - { action: replace, sourceLabels: [__meta_kubernetes_pod_node_name], targetLabel: node }
{{- if $.Values.orderTap.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "order-tap" "labels" .labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "tickbridge.selector" (dict "root" $ "component" "order-tap") | nindent 6 }}
  podMetricsEndpoints:
    - { port: http, path: /metrics, interval: {{ .interval }} }
{{- end }}
{{- end }}
{{- end }}
{{- with .Values.monitoring.prometheusRule }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "alerts" "labels" .labels) | nindent 2 }}
spec:
  {{- $.Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
{{- end }}
{{- with .Values.monitoring.dashboard }}
{{- if .enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "dashboard" "labels" .labels "annotations" .annotations) | nindent 2 }}
data:
  tickbridge.json: |
    {{- $.Files.Get "files/dashboard.json" | nindent 4 }}
{{- end }}
{{- end }}
