apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "doorwell.name" . }}
  labels: {{- include "doorwell.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "doorwell.selector" . | nindent 6 }}
