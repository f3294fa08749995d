{{/*
Takes a group's part. A socket keeps the limits that it was opened under, so the tuning is a step of the pod itself, which
the kubelet runs again after a reboot.
*/}}
{{- define "tickbridge.nodeTuning" -}}
{{- $values := .root.Values -}}
{{- /* Its nodes may lack the interfaces that only other groups use. */ -}}
{{- $foreign := list -}}
{{- range values $values.groups | concat (list $values.ingest) -}}
  {{- range .interfaces -}}
    {{- if not (contains (quote .) (toJson $.config)) }}{{ $foreign = append $foreign (print "net/ipv4/conf/" .) }}{{ end -}}
  {{- end -}}
{{- end -}}
{{- $root := dict "privileged" true "allowPrivilegeEscalation" true "runAsUser" 0 "runAsNonRoot" false -}}
- name: sysctl
  {{- include "tickbridge.containerBasics" (dict "root" .root "privileges" $root) | nindent 2 }}
  workingDir: /proc/sys
  command:
    - sh
    - -ec
    - while [ $# -gt 0 ]; do echo "$2" >"$1"; echo "$1 = $2"; shift 2; done
    - sysctl
  args:
    {{- range $name, $value := $values.nodeTuning.sysctls }}
    {{- $path := $name | replace "/" " " | replace "." "/" | replace " " "." }}
    {{- if not (has (dir $path) $foreign) }}
    - {{ quote $path }}
    - {{ kindIs "string" $value | ternary $value (int64 $value) | quote }}
    {{- end }}
    {{- end }}
  {{- include "tickbridge.guaranteed" .settings.resources | nindent 2 }}
{{- end -}}
