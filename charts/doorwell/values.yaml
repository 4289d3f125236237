# docs/kubernetes.md explains the chart. It brings no PostgreSQL, Redis or mail server.

image:
  # Required. Build it from the Dockerfile, and push it to a registry of yours.
  repository: ''
  # Default: the chart's appVersion.
  tag: ''
  pullSecrets: []

# Required. PUBLIC_URL: the https origin at which users reach the server.
publicUrl: ''

secret:
  # Required. A Secret that you have made, whose keys are names of settings.
  name: ''
  # Its keys. Each is mounted as a file, and named in that setting's _FILE form.
  keys: [MASTER_KEY, DATABASE_URL, SMTP_URL]

# Any other setting of .env.example, such as TRUST_PROXY.
env: {}

replicas: 2
# WORKERS, for each pod. Give it as many CPUs, and memory for each.
workers: 1
# SHUTDOWN_DELAY_SECONDS: longer than your ingress needs to stop sending to a pod that is ending.
shutdownDelaySeconds: 5
port: 3000

# The dashboard, the operator API, Swagger UI and metrics, on a port and a Service of their own.
admin:
  enabled: true
  port: 3001
  # ADMIN_URL. Default: http://localhost and that port, for kubectl port-forward.
  url: ''

# For the public port alone, at the host of publicUrl.
ingress:
  enabled: false
  className: ''
  annotations: {}
  tlsSecretName: ''

resources:
  requests: { cpu: 500m, memory: 384Mi }

podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
