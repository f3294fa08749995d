{{- /* What values.schema.json cannot say: how values must agree with each other. It renders nothing. */ -}}
{{- if not .Values.kafka.brokers }}{{ fail "kafka.brokers is empty: give your brokers, as in [kafka.example.com:9093]" }}{{ end -}}
{{- if not .Values.registry.url }}{{ fail "registry.url is empty: give your schema registry's URL" }}{{ end -}}
{{- if not (or .Values.groups .Values.gateway.enabled .Values.orderTap.enabled .Values.archive.enabled) -}}
  {{- fail "groups is empty, and there is nothing else to run: see examples/site.yaml" -}}
{{- end -}}

{{- $ports := dict -}}
{{- if .Values.orderTap.enabled }}{{ $_ := set $ports (int .Values.orderTap.port | toString) "orderTap" }}{{ end -}}
{{- $sourceIds := list -}}
{{- $publishers := dict -}}
{{- $listeners := dict -}}
{{- range $group, $own := .Values.groups -}}
  {{- $settings := mergeOverwrite (deepCopy $.Values.ingest) (deepCopy $own) -}}
  {{- $name := include "tickbridge.name" (dict "root" $ "component" "ingest" "group" $group) -}}
  {{- if eq (lookup "apps/v1" "StatefulSet" $.Release.Namespace $name | dig "spec" "podManagementPolicy" "") "OrderedReady" -}}
    {{- $selector := printf "app.kubernetes.io/instance=%s,app.kubernetes.io/component=ingest" $.Release.Name -}}
    {{- fail (printf "the StatefulSet %s is OrderedReady, which Kubernetes cannot change. Run this, which stops no pod, and upgrade again: kubectl --namespace %s delete statefulset --cascade=orphan --selector %s" $name $.Release.Namespace $selector) -}}
  {{- end -}}
  {{- $port := int $own.port | toString -}}
  {{- with get $ports $port -}}
    {{- fail (printf "groups.%s.port: %s is already the port of %s, and both may run on one node" $group $port .) -}}
  {{- end -}}
  {{- $_ := set $ports $port (print "groups." $group) -}}
  {{- if or $settings.utpSourceIds (and $settings.config.utp (gt (int $settings.replicas) 1)) -}}
    {{- $sourceIds = concat $sourceIds $settings.utpSourceIds -}}
    {{- if or (lt (len $settings.utpSourceIds) (int $settings.replicas)) (ne (len $sourceIds) (len (uniq $sourceIds))) -}}
      {{- fail (printf "groups.%s.utpSourceIds must give each replica a source id that no other has" $group) -}}
    {{- end -}}
  {{- end -}}
  {{- with $settings.schedule -}}
    {{- if not (and .timeZone .hours) }}{{ fail (printf "groups.%s: its schedule needs both timeZone and hours" $group) }}{{ end -}}
    {{- if and .halfDays (not (and .halfDays.hours (hasKey .halfDays "dates"))) -}}
      {{- fail (printf "groups.%s: its schedule.halfDays needs both dates and hours" $group) -}}
    {{- end -}}
  {{- end -}}
  {{- if and $settings.standingData (not $.Values.standingDataVolume) -}}
    {{- fail (printf "groups.%s has standingData, so standingDataVolume must say where the files are" $group) -}}
  {{- end -}}

  {{- range $channel := $own.channels -}}
    {{- $id := printf "%s channel %d" ($channel.protocol | default "mdg") (int $channel.id) -}}
    {{- if or $channel.publish (not (hasKey $channel "publish")) -}}
      {{- $movedFrom := $channel.movedFrom | default "" -}}
      {{- range $other, $itsSource := get $publishers $id | default dict -}}
        {{- if not (or (eq $movedFrom $other) (eq $itsSource $group)) -}}
          {{- fail (printf "groups.%s: %s is already published by groups.%s: remove it, give it publish: [], or move it with movedFrom" $group $id $other) -}}
        {{- end -}}
      {{- end -}}
      {{- $_ := set $publishers $id (set (get $publishers $id | default dict) $group $movedFrom) -}}
    {{- end -}}

    {{- range $at, $line := concat $channel.lines (dig "snapshot" "lines" list $channel) -}}
      {{- $place := lt $at (len $channel.lines) | ternary $at (sub $at (len $channel.lines)) -}}
      {{- $long := kindIs "string" $line | ternary dict $line -}}
      {{- $address := kindIs "string" $line | ternary (toString $line | splitList "@" | last) (printf "%v:%v" $long.group $long.port) -}}
      {{- if regexMatch "^2(2[4-9]|3[0-9])\\." $address -}}
        {{- if not (or (lt $place (len $settings.interfaces)) $long.interface) -}}
          {{- fail (printf "groups.%s: %s has no interface for %s: set ingest.interfaces, as in [eth1, eth2]" $group $id $address) -}}
        {{- end -}}
      {{- else -}}
        {{- /* Groups may share a multicast port on a node, but not a unicast one. */ -}}
        {{- $first := get $listeners $address | default $group -}}
        {{- if ne $first $group }}{{ fail (printf "groups.%s: %s is already a line of groups.%s" $group $address $first) }}{{ end -}}
        {{- $_ := set $listeners $address $group -}}
      {{- end -}}
    {{- end -}}
  {{- end -}}
{{- end -}}

{{- with .Values.orderTap -}}
  {{- if and .enabled (not .capture.interface) }}{{ fail "orderTap.capture.interface is empty: name the mirror port" }}{{ end -}}
  {{- if and .enabled (hasPrefix (print $.Values.prefix ".") (print .prefix ".")) -}}
    {{- fail (printf "orderTap.prefix: whoever may read the topics %s.* could read %s.* too; choose another" $.Values.prefix .prefix) -}}
  {{- end -}}
{{- end -}}
{{- with .Values.gateway.ingress -}}
  {{- if and .enabled (not .host) }}{{ fail "gateway.ingress.host is empty: give the name that it answers to" }}{{ end -}}
{{- end -}}
