{{- with .Values.standingDataFetch }}
{{- if .enabled }}
{{- if not $.Values.standingDataVolume }}{{ fail "standingDataFetch needs standingDataVolume, where it puts the files" }}{{ end }}
{{- if not (and .command .image.repository (or .image.tag .image.digest)) }}
{{- fail "standingDataFetch needs your own command, and an image with a repository and a tag or a digest" }}
{{- end }}
{{- $isRead := or $.Values.ingest.standingData $.Values.orderTap.enabled }}
{{- range $.Values.groups }}{{ $isRead = or $isRead .standingData }}{{ end }}
{{- if and $.Values.groups (not $isRead) }}
{{- fail "no group would load what standingDataFetch fetches: set ingest.standingData, as in ['.'] for every file" }}
{{- end }}
{{- $part := dict "root" $ "component" "standing-data-fetch" "settings" . }}
apiVersion: batch/v1
kind: CronJob
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  schedule: {{ quote .schedule }}
  timeZone: {{ quote .timeZone }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      activeDeadlineSeconds: {{ int .deadlineSeconds }}
      template:
        metadata:
          labels:
            {{- merge (include "tickbridge.selector" $part | fromYaml) $.Values.commonLabels | toYaml | nindent 12 }}
        spec:
          {{- include "tickbridge.podBasics" $part | nindent 10 }}
          restartPolicy: Never
          containers:
            - name: fetch
              {{- include "tickbridge.containerBasics" (dict "root" $ "image" .image) | nindent 14 }}
              workingDir: /var/lib/tickbridge/standing-data
              command:
                {{- toYaml .command | nindent 16 }}
              {{- with .extraEnv }}
              env:
                {{- toYaml . | nindent 16 }}
              {{- end }}
              {{- include "tickbridge.guaranteed" .resources | nindent 14 }}
              volumeMounts:
                - { name: standing-data, mountPath: /var/lib/tickbridge/standing-data }
                - { name: tmp, mountPath: /tmp }
                {{- with .extraVolumeMounts }}
                {{- toYaml . | nindent 16 }}
                {{- end }}
          volumes:
            - name: standing-data
              {{- /* The other pods only read it. */}}
              {{- range $kind, $source := $.Values.standingDataVolume }}
              {{- dict $kind (omit $source "readOnly") | toYaml | nindent 14 }}
              {{- end }}
            - { name: tmp, emptyDir: {} }
            {{- with .extraVolumes }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
{{- end }}
{{- end }}
