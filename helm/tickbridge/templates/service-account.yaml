{{- if .Values.serviceAccount.create }}
{{- $metadata := include "tickbridge.metadata" (dict "root" $ "component" "account" "annotations" .Values.serviceAccount.annotations) | fromYaml }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- set $metadata "name" (include "tickbridge.serviceAccountName" $) | toYaml | nindent 2 }}
automountServiceAccountToken: false
{{- end }}
