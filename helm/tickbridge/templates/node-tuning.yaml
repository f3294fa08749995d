{{- with .Values.nodeTuning }}
{{- if .enabled }}
{{- $settings := dict "nodeSelector" (.nodeSelector | default $.Values.ingest.nodeSelector) "tolerations" (.tolerations | default $.Values.ingest.tolerations) }}
{{- $part := dict "root" $ "component" "node-tuning" "settings" $settings }}
{{- $root := dict "privileged" true "allowPrivilegeEscalation" true "runAsUser" 0 "runAsNonRoot" false }}
{{- $small := dict "cpu" "10m" "memory" "16Mi" }}
apiVersion: apps/v1
kind: DaemonSet
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "tickbridge.selector" $part | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "tickbridge.selector" $part | fromYaml) $.Values.commonLabels | toYaml | nindent 8 }}
    spec:
      {{- include "tickbridge.podBasics" $part | nindent 6 }}
      {{- include "tickbridge.hostNetwork" $part | nindent 6 }}
      initContainers:
        - name: sysctl
          {{- include "tickbridge.containerBasics" (dict "root" $ "privileges" $root) | nindent 10 }}
          workingDir: /proc/sys
          command:
            - sh
            - -ec
            - while [ $# -gt 0 ]; do echo "$2" >"$1"; echo "$1 = $2"; shift 2; done
            - sysctl
          args:
            {{- range $name, $value := .sysctls }}
            - {{ $name | replace "/" " " | replace "." "/" | replace " " "." | quote }}
            - {{ kindIs "string" $value | ternary $value (int64 $value) | quote }}
            {{- end }}
          {{- include "tickbridge.guaranteed" $small | nindent 10 }}
      # A DaemonSet needs a container that stays. The init container then runs again after each reboot.
      containers:
        - name: idle
          {{- include "tickbridge.containerBasics" $part | nindent 10 }}
          command: [sleep, infinity]
          {{- include "tickbridge.guaranteed" $small | nindent 10 }}
      terminationGracePeriodSeconds: 1
{{- end }}
{{- end }}
