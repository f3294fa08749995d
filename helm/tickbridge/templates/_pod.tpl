{{/* A workload's part also has "settings", "servers" and "config": see _parts.tpl. */}}

{{/* It has no label with the chart's version, so that an upgrade restarts only the pods that it changes. */}}
{{- define "tickbridge.podMetadata" -}}
labels:
  {{- merge (include "tickbridge.selector" . | fromYaml) .settings.podLabels .root.Values.commonLabels | toYaml | nindent 2 }}
annotations:
  {{- merge (dict "checksum/config" (list .config .replicaConfigs | toYaml | sha256sum)) .settings.podAnnotations | toYaml | nindent 2 }}
{{- end -}}

{{- define "tickbridge.podBasics" -}}
serviceAccountName: {{ .serviceAccountName | default (include "tickbridge.serviceAccountName" .root) }}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  {{- toYaml .root.Values.podSecurityContext | nindent 2 }}
{{- with .root.Values.imagePullSecrets }}
imagePullSecrets:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- range $key, $value := pick .settings "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
{{- if $value }}
{{ dict $key $value | toYaml }}
{{- end }}
{{- end }}
{{- end -}}

{{/* Multicast and mirrored traffic reach only the node's own interfaces. The servers' names are still the cluster's. */}}
{{- define "tickbridge.hostNetwork" -}}
hostNetwork: true
dnsPolicy: ClusterFirstWithHostNet
{{- end -}}

{{/* Takes "root", and optionally another "image" and "privileges" to lay over the security context. */}}
{{- define "tickbridge.containerBasics" -}}
{{- $image := .image | default .root.Values.image -}}
{{- if $image.digest -}}
image: {{ printf "%s@%s" $image.repository $image.digest | quote }}
{{- else -}}
image: {{ printf "%s:%s" $image.repository ($image.tag | default .root.Chart.AppVersion) | quote }}
{{- end }}
imagePullPolicy: {{ $image.pullPolicy }}
terminationMessagePolicy: FallbackToLogsOnError
securityContext:
  {{- mergeOverwrite (deepCopy .root.Values.securityContext) (.privileges | default dict) | toYaml | nindent 2 }}
{{- end -}}

{{/* Takes a mapping of cpu and memory. */}}
{{- define "tickbridge.guaranteed" -}}
{{- dict "resources" (dict "requests" . "limits" .) | toYaml -}}
{{- end -}}

{{/* Takes a size in Mi, Gi or Ti. */}}
{{- define "tickbridge.mebibytes" -}}
{{- mul (regexFind "^[0-9]+" . | atoi) (get (dict "Mi" 1 "Gi" 1024 "Ti" 1048576) (trunc -2 .)) -}}
{{- end -}}

{{- define "tickbridge.ingestEnv" -}}
- name: NODE_IP
  valueFrom:
    fieldRef:
      fieldPath: status.hostIP
# The rest of the memory is for the queue and the books, which are outside the heap.
# More threads than one for garbage collection would crowd out the receive thread.
- name: NODE_OPTIONS
  value: --v8-pool-size=1 --max-old-space-size={{ div (include "tickbridge.mebibytes" .settings.resources.memory) 2 }}
{{- with .settings.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{- define "tickbridge.volumeMounts" -}}
- { name: config, mountPath: /etc/tickbridge, readOnly: true }
- { name: tmp, mountPath: /tmp }
{{- if include "tickbridge.secretSources" .servers }}
- { name: secrets, mountPath: /run/secrets/tickbridge, readOnly: true }
{{- end }}
{{- if .readsStandingData }}
- { name: standing-data, mountPath: /var/lib/tickbridge/standing-data, readOnly: true }
{{- end }}
{{- with .settings.extraVolumeMounts }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{- define "tickbridge.volumes" -}}
- name: config
  configMap:
    name: {{ include "tickbridge.name" . }}
- name: tmp
  emptyDir: { sizeLimit: 64Mi }
{{- with include "tickbridge.secretSources" .servers }}
- name: secrets
  projected:
    defaultMode: 288 # 0440, with fsGroup as the group
    sources:
      {{- trim . | nindent 6 }}
{{- end }}
{{- if .readsStandingData }}
- name: standing-data
  {{- toYaml .root.Values.standingDataVolume | nindent 2 }}
{{- end }}
{{- with .settings.extraVolumes }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{- define "tickbridge.configMap" -}}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "tickbridge.metadata" . | nindent 2 }}
data:
  config.yaml: |
    {{- toYaml .config | nindent 4 }}
  {{- range $replica, $config := .replicaConfigs }}
  config-{{ $replica }}.yaml: |
    {{- toYaml $config | nindent 4 }}
  {{- end }}
{{- end -}}

{{/* Takes a volume's values. */}}
{{- define "tickbridge.claimSpec" -}}
accessModes: [ReadWriteOnce]
{{- with .storageClass }}
storageClassName: {{ quote . }}
{{- end }}
resources:
  requests:
    storage: {{ .size }}
{{- end -}}
