{{/* Short enough for "-admin" to fit in a Service's 63 characters. */}}
{{- define "doorwell.name" -}}
{{- ternary .Release.Name (printf "%s-doorwell" .Release.Name) (contains "doorwell" .Release.Name) | trunc 57 | trimSuffix "-" -}}
{{- end }}

{{- define "doorwell.selector" -}}
app.kubernetes.io/name: doorwell
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "doorwell.labels" -}}
{{ include "doorwell.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{/* Every setting, as a map. */}}
{{- define "doorwell.settings" -}}
{{- $own := dict "NODE_ENV" "production" "HOST" "0.0.0.0" "DATA_DIR" "/data" "PORT" .Values.port "WORKERS" .Values.workers "SHUTDOWN_DELAY_SECONDS" .Values.shutdownDelaySeconds }}
{{- $_ := set $own "PUBLIC_URL" (required "Set publicUrl to the https origin at which users reach Doorwell" .Values.publicUrl) }}
{{- if .Values.admin.enabled }}
{{- $_ := set $own "ADMIN_PORT" .Values.admin.port }}
{{- $_ := set $own "ADMIN_URL" (.Values.admin.url | default (printf "http://localhost:%v" .Values.admin.port)) }}
{{- end }}
{{- range .Values.secret.keys }}
{{- $_ := set $own (printf "%s_FILE" .) (printf "/run/secrets/doorwell/%s" .) }}
{{- end }}
{{- range $name, $value := .Values.env }}
{{- if hasKey $own $name }}{{ fail (printf "env.%s is set by the chart; see values.yaml" $name) }}{{ end }}
{{- $_ := set $own $name $value }}
{{- end }}
{{- toYaml $own }}
{{- end }}
