# Two MASA nodes that share one PostgreSQL database. This file has not been run with a container engine.
# The nodes need the same keys, so the second one's data directory is a copy of the first one's: see docs/guides/install.md.
# Set MASA_DB_PASSWORD in the environment, or in a file named .env beside this one.

x-node: &node
  image: vouchsafe:0.2.0
  # The image comes from "docker load". One of that name in a registry would be a stranger's.
  pull_policy: never
  command: [serve, --dir, /data, --host, 0.0.0.0, --db, "jdbc:postgresql://database/masa?user=masa"]
  environment:
    MASA_DB_PASSWORD: ${MASA_DB_PASSWORD:?choose a password for the database}
    JDK_JAVA_OPTIONS: -Xmx512m
  depends_on:
    database: {condition: service_healthy}
  networks: [default, database]
  read_only: true
  # The native cryptography library is unpacked here, so this must not be noexec.
  tmpfs: ["/tmp:exec,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than a node waits for the requests in progress.
  stop_grace_period: 60s
  restart: unless-stopped

services:
  masa-1:
    <<: *node
    ports: ["127.0.0.1:9443:9443"]
    volumes: ["./masa-1:/data"]

  masa-2:
    <<: *node
    ports: ["127.0.0.1:9444:9443"]
    volumes: ["./masa-2:/data"]

  database:
    image: postgres:15
    environment:
      POSTGRES_DB: masa
      POSTGRES_USER: masa
      POSTGRES_PASSWORD: ${MASA_DB_PASSWORD:?choose a password for the database}
    healthcheck:
      # By TCP, since the temporary server of the first start answers on the Unix socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, masa]
      interval: 2s
      retries: 30
    networks: [database]
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped

networks:
  database: {internal: true}

volumes:
  database:
