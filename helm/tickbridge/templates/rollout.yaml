{{- if and .Values.rollout.enabled .Values.groups }}
{{- $part := dict "root" $ "component" "rollout" "settings" .Values.rollout }}
{{- $name := include "tickbridge.name" $part }}
{{- $_ := set $part "serviceAccountName" $name }}
{{- $sets := list }}
{{- $pods := list }}
{{- range $group, $own := .Values.groups }}
{{- $set := include "tickbridge.name" (dict "root" $ "component" "ingest" "group" $group) }}
{{- $sets = append $sets $set }}
{{- range dig "replicas" $.Values.ingest.replicas $own | int | until }}
{{- $pods = append $pods (printf "%s-%d" $set .) }}
{{- end }}
{{- end }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
automountServiceAccountToken: false
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
rules:
  - { apiGroups: [apps], resources: [statefulsets], verbs: [get], resourceNames: {{ toJson $sets }} }
  {{- /* A rule with no names would be for every pod. */}}
  {{- with $pods }}
  - { apiGroups: [''], resources: [pods], verbs: [get], resourceNames: {{ toJson . }} }
  - { apiGroups: [''], resources: [pods/eviction], verbs: [create], resourceNames: {{ toJson . }} }
  {{- end }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: {{ $name }} }
subjects:
  - { kind: ServiceAccount, name: {{ $name }}, namespace: {{ quote .Release.Namespace }} }
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
data:
  rollout.mjs: |
    {{- .Files.Get "files/rollout.mjs" | nindent 4 }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      {{- include "tickbridge.selector" $part | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "tickbridge.selector" $part | fromYaml) .Values.commonLabels | toYaml | nindent 8 }}
    spec:
      {{- include "tickbridge.podBasics" $part | nindent 6 }}
      containers:
        - name: rollout
          {{- include "tickbridge.containerBasics" $part | nindent 10 }}
          command: [node, /etc/tickbridge/rollout.mjs]
          args: {{ toJson $sets }}
          env:
            - { name: NAMESPACE, value: {{ quote .Release.Namespace }} }
            - { name: VALUES_CHECKSUM, value: {{ include "tickbridge.valuesChecksum" $ | quote }} }
            - { name: NODE_EXTRA_CA_CERTS, value: /run/account/ca.crt }
            - { name: TOKEN_FILE, value: /run/account/token }
            - { name: DONE_FILE, value: /run/rollout/done }
          # Each upgrade makes a new pod, which is ready once every group is rolled out. So `helm --wait` waits for that.
          readinessProbe:
            exec: { command: [test, -f, /run/rollout/done] }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: 10m, memory: 96Mi }
            limits: { memory: 256Mi }
          volumeMounts:
            - { name: program, mountPath: /etc/tickbridge, readOnly: true }
            - { name: account, mountPath: /run/account, readOnly: true }
            - { name: state, mountPath: /run/rollout }
      volumes:
        - name: program
          configMap: { name: {{ $name }} }
        - name: account
          projected:
            sources:
              - serviceAccountToken: { path: token }
              - configMap: { name: kube-root-ca.crt, items: [{ key: ca.crt, path: ca.crt }] }
        - name: state
          emptyDir: { sizeLimit: 1Mi }
{{- end }}
