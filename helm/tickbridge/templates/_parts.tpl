{{/* Each of these fills in a part: its "settings", the "servers" that it reaches, and its "config" file. */}}

{{- define "tickbridge.fillIngest" -}}
{{- $values := .root.Values -}}
{{- $settings := mergeOverwrite (deepCopy $values.ingest) (get $values.groups .group | deepCopy) -}}
{{- $servers := pick $values "kafka" "registry" ($values.redis.url | empty | ternary "" "redis") -}}
{{- $config := merge (include "tickbridge.serverConfig" $servers | fromJson) (deepCopy $settings.config) -}}
{{- $_ := merge $config (dict "prefix" $values.prefix "group" .group "channels" $settings.channels "shutdownTimeout" $settings.shutdownSeconds) -}}
{{- /* On the node's cluster address alone, not on the interfaces that face the exchange. */ -}}
{{- $_ := set $config "http" (dict "host" "${NODE_IP}" "port" $settings.port) -}}
{{- with $settings.interfaces }}{{ $_ := set $config "interfaces" . }}{{ end -}}
{{- /* Helm reads a bare `off` as false. */ -}}
{{- if eq (toString $config.auditInterval) "false" }}{{ $_ := set $config "auditInterval" "off" }}{{ end -}}
{{- range $settings.standingData -}}
  {{- $_ := set $config "standingData" (append ($config.standingData | default list) (print "/var/lib/tickbridge/standing-data/" .)) -}}
{{- end -}}
{{- with $settings.schedule }}{{ $_ := set $config "schedule" . }}{{ end -}}
{{- $disks := dict -}}
{{- include "tickbridge.fillDisks" (dict "wanted" (pick $settings "spool" "record") "disks" $disks "config" $config) -}}
{{- /* A source id may have one connection to each server, so each replica has a config of its own. */ -}}
{{- $replicaConfigs := list -}}
{{- range $settings.utpSourceIds -}}
  {{- $replicaConfigs = append $replicaConfigs (mergeOverwrite (deepCopy $config) (dict "utp" (dict "sourceId" .))) -}}
{{- end -}}
{{- $_ := merge . (dict "disks" $disks "replicaConfigs" $replicaConfigs "settings" $settings "servers" $servers "config" (first $replicaConfigs | default $config) "readsStandingData" (not (empty $settings.standingData))) -}}
{{- end -}}

{{/* Of the "wanted" volumes, by their config keys, adds those that are on to "disks" and to "config". */}}
{{- define "tickbridge.fillDisks" -}}
{{- range $key, $disk := .wanted -}}
  {{- if ne $disk.type "none" -}}
    {{- $most := div (mul (include "tickbridge.mebibytes" $disk.size) 9) 10 -}}
    {{- $_ := set $.config $key (dict "directory" (print "/var/lib/tickbridge/" $key) "maxBytes" (printf "%dMiB" $most)) -}}
    {{- $_ := set $.disks $key $disk -}}
  {{- end -}}
{{- end -}}
{{- end -}}

{{- define "tickbridge.fillGateway" -}}
{{- $values := .root.Values -}}
{{- $servers := mergeOverwrite (pick $values "kafka" "registry" "redis" | deepCopy) (pick $values.gateway "kafka" "registry" "redis" | deepCopy) -}}
{{- if not $servers.redis.url }}{{ fail "the gateway needs Redis: set redis.url, or gateway.enabled=false" }}{{ end -}}
{{- $config := set (include "tickbridge.serverConfig" $servers | fromJson) "prefix" $values.prefix -}}
{{- $_ := merge . (dict "settings" $values.gateway "servers" $servers "config" $config) -}}
{{- end -}}

{{- define "tickbridge.fillOrderTap" -}}
{{- $values := .root.Values -}}
{{- $servers := dict -}}
{{- range $name := list "kafka" "registry" -}}
  {{- $public := get $values $name -}}
  {{- $anonymous := mergeOverwrite (deepCopy $public) (dict "auth" (dict "secret" "" "username" "") "tls" (dict "clientSecret" "")) -}}
  {{- $own := mergeOverwrite $anonymous (get $values.orderTap $name | deepCopy) -}}
  {{- range $key := list "auth.secret" "tls.clientSecret" -}}
    {{- $path := splitList "." $key -}}
    {{- if and (index $public (first $path) (last $path)) (not (index $own (first $path) (last $path))) -}}
      {{- fail (printf "the order tap needs credentials of its own: set orderTap.%s.%s" $name $key) -}}
    {{- end -}}
  {{- end -}}
  {{- $_ := set $servers $name $own -}}
{{- end -}}
{{- $config := merge (include "tickbridge.serverConfig" $servers | fromJson) (deepCopy $values.orderTap.config) -}}
{{- /* The public one, whose orders it follows. Its own is on its command line. */ -}}
{{- $_ := set $config "prefix" $values.prefix -}}
{{- $_ := set $config "http" (dict "host" "${NODE_IP}" "port" $values.orderTap.port) -}}
{{- $disks := dict -}}
{{- include "tickbridge.fillDisks" (dict "wanted" (pick $values.orderTap "spool") "disks" $disks "config" $config) -}}
{{- $_ := merge . (dict "disks" $disks "settings" $values.orderTap "servers" $servers "config" $config "readsStandingData" (not (empty $values.standingDataVolume))) -}}
{{- end -}}
