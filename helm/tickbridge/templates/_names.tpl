{{- define "tickbridge.fullname" -}}
{{- .Values.fullnameOverride | default (contains .Chart.Name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name)) -}}
{{- end -}}

{{/* From here on, a `part` is (dict "root" $ "component" NAME), with "group" for a group's objects. */}}
{{- define "tickbridge.name" -}}
{{- $name := list (include "tickbridge.fullname" .root) .component .group | compact | join "-" -}}
{{- /* A StatefulSet's pods carry its name and 11 more characters in a label. Cutting it could make two names one. */ -}}
{{- if gt (len $name) 52 -}}
{{- fail (printf "the name %s is over 52 characters: set a shorter fullnameOverride, or shorten the group's name" $name) -}}
{{- end -}}
{{- $name -}}
{{- end -}}

{{- define "tickbridge.selector" -}}
app.kubernetes.io/name: {{ .root.Chart.Name }}
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
app.kubernetes.io/component: {{ .component }}
{{- with .group }}
tickbridge/group: {{ quote . }}
{{- end }}
{{- end -}}

{{/* Takes a part, with optional "labels", "annotations" and a "suffix" for the name. */}}
{{- define "tickbridge.metadata" -}}
{{- $chart := .root.Chart -}}
{{- $own := dict "helm.sh/chart" (printf "%s-%s" $chart.Name $chart.Version | replace "+" "_") "app.kubernetes.io/version" $chart.AppVersion "app.kubernetes.io/managed-by" .root.Release.Service -}}
name: {{ include "tickbridge.name" . }}{{ .suffix | default "" }}
namespace: {{ .root.Release.Namespace | quote }}
labels:
  {{- merge (include "tickbridge.selector" . | fromYaml) $own (.labels | default dict) .root.Values.commonLabels | toYaml | nindent 2 }}
{{- with .annotations }}
annotations:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end -}}

{{- define "tickbridge.serviceAccountName" -}}
{{- .Values.serviceAccount.name | default (.Values.serviceAccount.create | ternary (include "tickbridge.fullname" .) "default") -}}
{{- end -}}

{{- define "tickbridge.valuesChecksum" -}}
{{- list .Values .Chart.Version .Chart.AppVersion (.Files.Get "files/rollout.mjs") | toJson | sha256sum -}}
{{- end -}}
