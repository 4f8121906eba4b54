{{- /* Apply with: stencil -input deployment.yaml -set image="$(image-name -registry HOST)" | kubectl apply -f - */ -}}
{{- $name := .name | default .duat.module | replace "_" "-" | replace "." "-" | trunc 63 | trimAll "-" -}}
{{- $tag := .duat.version | replace "+" "_" -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{quote $name}}
  labels:
    app.kubernetes.io/name: {{quote $name}}
    app.kubernetes.io/version: {{$tag | trunc 63 | trimAll "-_." | quote}}
spec:
  replicas: {{if hasKey . "replicas"}}{{int .replicas}}{{else}}1{{end}}
  selector:
    matchLabels:
      app.kubernetes.io/name: {{quote $name}}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: {{quote $name}}
    spec:
      containers:
        - name: {{quote $name}}
          image: {{.image | default (printf "%s:%s" $name $tag) | quote}}
          ports:
            - containerPort: {{.port | default 8080 | int}}
          {{- with .env}}
          env:
            {{- range $key, $value := .}}
            - name: {{quote $key}}
              value: {{quote $value}}
            {{- end}}
          {{- end}}
