x-jauge: &jauge
  build: .
  restart: unless-stopped
  init: true
  env_file: .env
  environment:
    JAUGE_PRODUCTION: "true"
    DATABASE_URL: postgres://jauge:${POSTGRES_PASSWORD:?Set it in .env}@db/jauge
  volumes:
    - data:/data
  depends_on:
    db:
      condition: service_healthy

services:
  db:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: jauge
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --username=jauge, --host=127.0.0.1]
      interval: 5s
      retries: 20

  web:
    <<: *jauge
    command: [jauge, serve, --no-worker, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000

  worker:
    <<: *jauge
    command: [jauge, worker]
    healthcheck:
      disable: true

  # Optional: docker compose --profile https up -d
  proxy:
    image: caddy:2
    profiles: [https]
    restart: unless-stopped
    command: [caddy, reverse-proxy, --from, "${JAUGE_BASE_URL}", --to, "web:8000"]
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - proxy:/data
    depends_on:
      - web

volumes:
  data:
  database:
  proxy:
