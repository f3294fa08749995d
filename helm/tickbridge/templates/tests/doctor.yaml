{{- if .Values.tests.doctor }}
{{- range $group, $_ := .Values.groups }}
{{- $part := dict "root" $ "component" "ingest" "group" $group }}
{{- include "tickbridge.fillIngest" $part }}
{{- $hook := dict "helm.sh/hook" "test" "helm.sh/hook-delete-policy" "before-hook-creation" }}
---
apiVersion: v1
kind: Pod
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "doctor" "group" $group "annotations" $hook) | nindent 2 }}
spec:
  {{- include "tickbridge.podBasics" $part | nindent 2 }}
  {{- include "tickbridge.hostNetwork" $part | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: doctor
      {{- include "tickbridge.containerBasics" $part | nindent 6 }}
      # A replica's volumes are its alone, so this pod has none to check.
      args: [doctor, --config, /etc/tickbridge/config.yaml, --skip, storage]
      env:
        {{- include "tickbridge.ingestEnv" $part | nindent 8 }}
      {{- include "tickbridge.guaranteed" (dict "cpu" "500m" "memory" "512Mi") | nindent 6 }}
      volumeMounts:
        {{- include "tickbridge.volumeMounts" $part | nindent 8 }}
  volumes:
    {{- include "tickbridge.volumes" $part | nindent 4 }}
{{- end }}
{{- end }}
