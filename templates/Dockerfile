{{- /* Build with: stencil -input Dockerfile | docker build -f - . */ -}}
FROM {{.Base | default "debian:stable-slim"}}

LABEL org.opencontainers.image.title={{quote .duat.module}} \
      org.opencontainers.image.version={{quote .duat.version}} \
      org.opencontainers.image.revision={{quote .duat.gitHash}}
{{- with .duat.gitURL}}
LABEL org.opencontainers.image.source={{quote .}}
{{- end}}

WORKDIR /app
COPY . .

USER 65532:65532
CMD [{{printf "/app/%s" .duat.module | toJson}}]
