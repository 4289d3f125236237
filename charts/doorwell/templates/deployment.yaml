apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "doorwell.name" . }}
  labels: {{- include "doorwell.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: {{- include "doorwell.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "doorwell.labels" . | nindent 8 }}
      annotations: {{- toYaml .Values.podAnnotations | nindent 8 }}
    spec:
      automountServiceAccountToken: false
      # A Service named "admin" would otherwise set ADMIN_PORT.
      enableServiceLinks: false
      terminationGracePeriodSeconds: {{ add .Values.shutdownDelaySeconds 10 }}
      imagePullSecrets: {{- toYaml .Values.image.pullSecrets | nindent 8 }}
      nodeSelector: {{- toYaml .Values.nodeSelector | nindent 8 }}
      tolerations: {{- toYaml .Values.tolerations | nindent 8 }}
      affinity: {{- toYaml .Values.affinity | nindent 8 }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: doorwell
          image: "{{ required "Set image.repository to where you have pushed the image" .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
          args: [serve]
          env:
            {{- range $name, $value := include "doorwell.settings" . | fromYaml }}
            - name: {{ $name }}
              value: {{ $value | quote }}
            {{- end }}
          ports:
            - { name: http, containerPort: {{ .Values.port }} }
            {{- if .Values.admin.enabled }}
            - { name: admin, containerPort: {{ .Values.admin.port }} }
            {{- end }}
          # The port opens after the migrations, and those have ten minutes.
          startupProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 300
          livenessProbe:
            httpGet: { path: /health, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: secrets, mountPath: /run/secrets/doorwell, readOnly: true }
      volumes:
        - name: data
          emptyDir: {}
        - name: secrets
          secret:
            secretName: {{ required "Set secret.name to a Secret that holds MASTER_KEY, DATABASE_URL and SMTP_URL" .Values.secret.name | quote }}
            defaultMode: 288 # 0440
