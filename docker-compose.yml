x-jauge: &jauge
  build: .
  restart: unless-stopped
  init: true
  env_file: .env
  environment: &settings
    JAUGE_PRODUCTION: "true"
    DATABASE_URL: postgres://jauge:${POSTGRES_PASSWORD:?Set it in .env}@db/jauge
  volumes:
    - data:/data
    - ./backups:/backups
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
    environment:
      <<: *settings
      JAUGE_BACKUP_DIR: /backups
    healthcheck:
      disable: true

  # Optional: docker compose --profile https up -d
  proxy:
    image: caddy:2
    profiles: [https]
    restart: unless-stopped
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
networks:
  default:
    enable_ipv6: true
    ipam:
      config:
        - subnet: fd6a:6175:6765::/64

volumes:
  data:
  database:
  proxy:
