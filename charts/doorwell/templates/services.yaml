apiVersion: v1
kind: Service
metadata:
  name: {{ include "doorwell.name" . }}
  labels: {{- include "doorwell.labels" . | nindent 4 }}
spec:
  selector: {{- include "doorwell.selector" . | nindent 4 }}
  ports:
    - { name: http, port: 80, targetPort: http }
{{- if .Values.admin.enabled }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "doorwell.name" . }}-admin
  labels: {{- include "doorwell.labels" . | nindent 4 }}
spec:
  selector: {{- include "doorwell.selector" . | nindent 4 }}
  ports:
    - { name: admin, port: {{ .Values.admin.port }}, targetPort: admin }
{{- end }}
