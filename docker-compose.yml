x-service: &service
  restart: unless-stopped
  logging:
    driver: local
    options:
      max-size: 10m
      max-file: "5"

x-jauge: &jauge
  <<: *service
  build:
    context: .
    pull: true
  init: true
  env_file: .env
  environment:
    JAUGE_PRODUCTION: "true"
    DATABASE_URL: postgres://jauge:${POSTGRES_PASSWORD:?Set it in .env}@db/jauge
    JAUGE_BACKUP_DIR: /backups
  volumes:
    - data:/data
    - ./backups:/backups
    - ./logo:/logo:ro
  depends_on:
    db:
      condition: service_healthy

services:
  db:
    <<: *service
    image: postgres:17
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
      - 127.0.0.1:${JAUGE_PORT:-8000}:8000

  worker:
    <<: *jauge
    command: [jauge, worker, --wait]
    healthcheck:
      disable: true

  # Optional: docker compose --profile https up -d
  proxy:
    <<: *service
    image: caddy:2
    profiles: [https]
    environment:
      JAUGE_BASE_URL: ${JAUGE_BASE_URL}
    working_dir: /etc/caddy
    # Caddy would take a trailing slash for a path.
    command: [sh, -c, 'JAUGE_SITE="$${JAUGE_BASE_URL%/}" exec caddy run --config Caddyfile']
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - proxy:/data
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
    depends_on:
      - web

# Without IPv6 here, Docker gives every IPv6 visitor the gateway's address, and they all share one rate limit.
# It is off unless asked for, since a host that has no IPv6 cannot make the network.
networks:
  default:
    enable_ipv6: ${JAUGE_IPV6:-false}

volumes:
  data:
  database:
  proxy:
