{{- if .Values.orderTap.enabled }}
{{- $part := dict "root" $ "component" "order-tap" }}
{{- include "tickbridge.fillOrderTap" $part }}
{{- $settings := $part.settings }}
{{- $capture := $settings.capture }}
{{ include "tickbridge.configMap" $part }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  # Two taps on one port would fence each other.
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      {{- include "tickbridge.selector" $part | nindent 6 }}
  template:
    metadata:
      {{- include "tickbridge.podMetadata" $part | nindent 6 }}
    spec:
      {{- include "tickbridge.podBasics" $part | nindent 6 }}
      {{- include "tickbridge.hostNetwork" $part | nindent 6 }}
      # A named pipe joins two containers, so that one has raw sockets and the other has the credentials.
      initContainers:
        - name: pipe
          {{- include "tickbridge.containerBasics" $part | nindent 10 }}
          command: [sh, -c, 'test -p "$0" || mkfifo -m 600 "$0"', /run/tap/capture]
          {{- include "tickbridge.guaranteed" $capture.resources | nindent 10 }}
          volumeMounts:
            - { name: pipe, mountPath: /run/tap }
      containers:
        - name: order-tap
          {{- include "tickbridge.containerBasics" $part | nindent 10 }}
          command: [sh, -c, 'exec tickbridge "$@" <"$0"', /run/tap/capture]
          args: {{ concat (list "order-tap" "-" "--config" "/etc/tickbridge/config.yaml" "--prefix" $settings.prefix) $settings.extraArgs | toJson }}
          env:
            {{- include "tickbridge.ingestEnv" $part | nindent 12 }}
          ports:
            - { name: http, containerPort: {{ $settings.port }}, hostPort: {{ $settings.port }}, protocol: TCP }
          # It has no liveness probe: it may wait for the capture, and a restart misses traffic.
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          {{- include "tickbridge.guaranteed" $settings.resources | nindent 10 }}
          volumeMounts:
            {{- include "tickbridge.volumeMounts" $part | nindent 12 }}
            - { name: pipe, mountPath: /run/tap }
            {{- if $part.disks }}
            - { name: spool, mountPath: /var/lib/tickbridge/spool }
            {{- end }}
        # No shell starts tcpdump: without root, the capability would not survive one.
        - name: capture
          {{- include "tickbridge.containerBasics" (dict "root" $ "image" $capture.image "privileges" (dict "capabilities" (dict "add" (list "NET_RAW")))) | nindent 10 }}
          command: [tcpdump]
          args:
            - --interface={{ $capture.interface }}
            - --buffer-size={{ mul $capture.bufferMiB 1024 }}
            - --time-stamp-precision=nano
            - --packet-buffered
            - -w
            - /run/tap/capture
            - {{ quote $capture.filter }}
          {{- include "tickbridge.guaranteed" $capture.resources | nindent 10 }}
          volumeMounts:
            - { name: pipe, mountPath: /run/tap }
      volumes:
        {{- include "tickbridge.volumes" $part | nindent 8 }}
        - name: pipe
          emptyDir: { medium: Memory, sizeLimit: 1Mi }
        {{- if eq $settings.spool.type "emptyDir" }}
        - name: spool
          emptyDir: { sizeLimit: {{ $settings.spool.size }} }
        {{- else if $part.disks }}
        - name: spool
          persistentVolumeClaim: { claimName: {{ include "tickbridge.name" $part }} }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- /* Like a replica's, it outlives an uninstall, since it may hold what Kafka lacks. */}}
  {{- include "tickbridge.metadata" (dict "root" $ "component" "order-tap" "annotations" (dict "helm.sh/resource-policy" "keep")) | nindent 2 }}
spec:
  {{- include "tickbridge.claimSpec" $settings.spool | nindent 2 }}
        {{- end }}
{{- end }}
