{{- $urls := list }}
{{- range $group, $own := .Values.groups }}
{{- $name := include "tickbridge.name" (dict "root" $ "component" "ingest" "group" $group) }}
{{- range $replica := dig "replicas" $.Values.ingest.replicas $own | int | until }}
{{- $urls = append $urls (printf "http://%s-%d.%s:%d/readyz" $name $replica $name (int $own.port)) }}
{{- end }}
{{- end }}
{{- if .Values.gateway.enabled }}
{{- $name := include "tickbridge.name" (dict "root" $ "component" "gateway") }}
{{- $urls = append $urls (printf "http://%s:%d/readyz" $name (int .Values.gateway.service.port)) }}
{{- end }}
{{- if and .Values.tests.ready $urls }}
{{- $hook := dict "helm.sh/hook" "test" "helm.sh/hook-delete-policy" "before-hook-creation" }}
{{- $part := dict "root" $ "component" "test-ready" "annotations" $hook "settings" (pick .Values.ingest "tolerations") }}
apiVersion: v1
kind: Pod
metadata:
  {{- include "tickbridge.metadata" $part | nindent 2 }}
spec:
  {{- include "tickbridge.podBasics" $part | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: ready
      {{- include "tickbridge.containerBasics" $part | nindent 6 }}
      command:
        - node
        - --eval
        - |
          for (const url of process.argv.slice(1)) {
            fetch(url, { signal: AbortSignal.timeout(20000) })
              .then(async (answer) => {
                if (answer.ok) return console.log(url, 'is ready');
                const body = await answer.json();
                throw new Error(JSON.stringify(body.reasons ?? body));
              })
              .catch((error) => {
                console.log(url, 'is not ready:', error.cause?.message ?? error.message);
                process.exitCode = 1;
              });
          }
      args: {{ toJson $urls }}
      {{- include "tickbridge.guaranteed" (dict "cpu" "250m" "memory" "128Mi") | nindent 6 }}
{{- end }}
