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
      args: [doctor, --config, /etc/tickbridge/config.yaml]
      env:
        {{- include "tickbridge.ingestEnv" $part | nindent 8 }}
      {{- include "tickbridge.guaranteed" (dict "cpu" "500m" "memory" "512Mi") | nindent 6 }}
      volumeMounts:
        {{- include "tickbridge.volumeMounts" $part | nindent 8 }}
        - { name: spool, mountPath: /var/lib/tickbridge/spool }
  volumes:
    {{- include "tickbridge.volumes" $part | nindent 4 }}
    # The real spool is its replica's alone.
    - name: spool
      emptyDir: { sizeLimit: 1Mi }
{{- end }}
{{- end }}
