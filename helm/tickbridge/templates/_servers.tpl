{{/*
Both take a mapping of "kafka", "registry" and "redis" values. The config names files, and the sources put the Secrets'
keys there: no secret is in a manifest or in the environment.
*/}}

{{- define "tickbridge.serverConfig" -}}
{{- $config := dict -}}
{{- range $name, $server := . -}}
  {{- $section := omit $server "tls" "auth" -}}
  {{- $files := printf "/run/secrets/tickbridge/%s" $name -}}
  {{- $ssl := dict -}}
  {{- if $server.tls.caSecret }}{{ $_ := set $ssl "ca" (print $files "/ca.pem") }}{{ end -}}
  {{- if $server.tls.clientSecret -}}
    {{- $_ := merge $ssl (dict "cert" (print $files "/cert.pem") "key" (print $files "/key.pem")) -}}
  {{- end -}}
  {{- with $server.tls.servername }}{{ $_ := set $ssl "servername" . }}{{ end -}}
  {{- if or $ssl $server.tls.enabled -}}
    {{- if and $server.url (not (regexMatch "^(https|rediss)://" $server.url)) -}}
      {{- fail (printf "%s.tls is set, so %s.url must start with %s" $name $name (eq $name "redis" | ternary "rediss://" "https://")) -}}
    {{- end -}}
    {{- $_ := set $section "ssl" ($ssl | default true) -}}
  {{- end -}}
  {{- if $server.auth.secret -}}
    {{- $login := dict "username" ($server.auth.username | default (printf "${file:%s/username}" $files)) "password" (printf "${file:%s/password}" $files) -}}
    {{- if eq ($server.auth.mechanism | default "") "oauthbearer" -}}
      {{- $url := required "kafka.auth.mechanism is oauthbearer, so set kafka.auth.tokenUrl" $server.auth.tokenUrl -}}
      {{- $client := dict "tokenUrl" $url "clientId" $login.username "clientSecret" $login.password -}}
      {{- $login = merge $client (pick $server.auth "scope" "extensions") -}}
    {{- end -}}
    {{- if eq $name "kafka" }}{{ $_ := set $section "sasl" (set $login "mechanism" $server.auth.mechanism) -}}
    {{- else if eq $name "registry" }}{{ $_ := set $section "auth" $login -}}
    {{- else }}{{ $_ := merge $section $login -}}
    {{- end -}}
  {{- end -}}
  {{- $_ := set $config $name $section -}}
{{- end -}}
{{- toJson $config -}}
{{- end -}}

{{- define "tickbridge.secretSources" -}}
{{- range $name, $server := . }}
{{- with $server.tls.caSecret }}
- secret:
    name: {{ quote . }}
    items:
      - { key: {{ quote $server.tls.caKey }}, path: {{ $name }}/ca.pem }
{{- end }}
{{- with $server.tls.clientSecret }}
- secret:
    name: {{ quote . }}
    items:
      - { key: {{ quote $server.tls.certKey }}, path: {{ $name }}/cert.pem }
      - { key: {{ quote $server.tls.keyKey }}, path: {{ $name }}/key.pem }
{{- end }}
{{- with $server.auth.secret }}
- secret:
    name: {{ quote . }}
    items:
      - { key: {{ quote $server.auth.passwordKey }}, path: {{ $name }}/password }
      {{- if not $server.auth.username }}
      - { key: {{ quote $server.auth.usernameKey }}, path: {{ $name }}/username }
      {{- end }}
{{- end }}
{{- end }}
{{- end -}}
