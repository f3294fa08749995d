{{- range $group, $_ := .Values.groups }}
{{- $part := dict "root" $ "component" "ingest" "group" $group }}
{{- include "tickbridge.fillIngest" $part }}
{{- $settings := $part.settings }}
{{- $checksum := dict "checksum/values" (include "tickbridge.valuesChecksum" $) }}
{{- $selector := include "tickbridge.selector" $part }}
{{- $apart := dict "topologyKey" "kubernetes.io/hostname" "labelSelector" (dict "matchLabels" (fromYaml $selector)) }}
{{- $rule := "requiredDuringSchedulingIgnoredDuringExecution" }}
{{- $_ := mergeOverwrite $settings.affinity (dict "podAntiAffinity" (dict $rule (append (dig "podAntiAffinity" $rule list $settings.affinity) $apart))) }}
---
{{ include "tickbridge.configMap" $part }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  clusterIP: None
  # A replica that is not ready says why at /readyz.
  publishNotReadyAddresses: true
  selector:
    {{- $selector | nindent 4 }}
  ports:
    - { name: http, port: {{ $settings.port }}, targetPort: http }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "tickbridge.metadata" (dict "root" $ "component" "ingest" "group" $group "annotations" $checksum) | nindent 2 }}
spec:
  serviceName: {{ include "tickbridge.name" $part }}
  replicas: {{ $settings.replicas }}
  # A lost replica comes back whatever state the others are in. files/rollout.mjs replaces the pods at an upgrade.
  podManagementPolicy: Parallel
  minReadySeconds: {{ $settings.minReadySeconds }}
  updateStrategy:
    type: OnDelete
  selector:
    matchLabels:
      {{- $selector | nindent 6 }}
  template:
    metadata:
      {{- include "tickbridge.podMetadata" $part | nindent 6 }}
    spec:
      {{- include "tickbridge.podBasics" $part | nindent 6 }}
      {{- include "tickbridge.hostNetwork" $part | nindent 6 }}
      terminationGracePeriodSeconds: {{ add $settings.shutdownSeconds 15 }}
      {{- if $.Values.nodeTuning.enabled }}
      initContainers:
        {{- include "tickbridge.nodeTuning" $part | nindent 8 }}
      {{- end }}
      containers:
        - name: ingest
          {{- include "tickbridge.containerBasics" $part | nindent 10 }}
          args: [ingest, --config, '/etc/tickbridge/config{{ if $part.replicaConfigs }}-$(REPLICA){{ end }}.yaml']
          env:
            - name: REPLICA
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['apps.kubernetes.io/pod-index']
            {{- include "tickbridge.ingestEnv" $part | nindent 12 }}
          ports:
            # With hostPort, the scheduler keeps the pod off a node where another pod has the port.
            - { name: http, containerPort: {{ $settings.port }}, hostPort: {{ $settings.port }}, protocol: TCP }
          # A standby is ready only once it has every book, so that no upgrade or drain stops the leader before then.
          {{- range $probe, $path := dict "startup" "/healthz" "liveness" "/healthz" "readiness" "/readyz?inStep" }}
          {{ $probe }}Probe:
            {{- merge (dict "httpGet" (dict "path" $path "port" "http")) (get $settings.probes $probe) | toYaml | nindent 12 }}
          {{- end }}
          {{- include "tickbridge.guaranteed" $settings.resources | nindent 10 }}
          volumeMounts:
            {{- include "tickbridge.volumeMounts" $part | nindent 12 }}
            {{- range $name, $_ := $part.disks }}
            - { name: {{ $name }}, mountPath: /var/lib/tickbridge/{{ $name }} }
            {{- end }}
      volumes:
        {{- include "tickbridge.volumes" $part | nindent 8 }}
        {{- $claims := dict }}
        {{- range $name, $disk := $part.disks }}
        {{- if eq $disk.type "emptyDir" }}
        - name: {{ $name }}
          emptyDir: { sizeLimit: {{ $disk.size }} }
        {{- else }}
        {{- $_ := set $claims $name $disk }}
        {{- end }}
        {{- end }}
  {{- with $claims }}
  # They have none of the usual labels: those change with the version, and this part may never change.
  volumeClaimTemplates:
    {{- range $name, $disk := . }}
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: {{ $name }}
      spec:
        {{- include "tickbridge.claimSpec" $disk | nindent 8 }}
    {{- end }}
  {{- end }}
{{- if and $settings.disruptionBudget (gt (int $settings.replicas) 1) }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- $selector | nindent 6 }}
{{- end }}
{{- end }}
