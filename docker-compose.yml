# A three-node VAXcluster: Redis is the cable, a ci-bus is the star coupler of each CI path, and the
# console gathers every node's OPA0. The services wait for Redis and for each other by themselves.
#
#   docker compose up
#   docker compose exec console vaxcluster attach ALPHA
#
# docs/containers.md says how to keep the cluster disk in a host folder, and to use several hosts.

x-environment: &environment
  VAXCLUSTER_REDIS_URL: redis://redis:6379
  VAXCLUSTER_HEALTH_PORT: '8781'

x-healthcheck: &healthcheck
  test:
    - CMD
    - node
    - -e
    - "fetch('http://127.0.0.1:' + process.env.VAXCLUSTER_HEALTH_PORT + '/health').then((r) => process.exit(+!r.ok))"
  interval: 10s
  timeout: 5s
  retries: 3
  start_period: 20s

x-service: &service # The console's entry builds it, once for all. No registry has it.
  image: vaxcluster
  pull_policy: never
  init: true
  user: ${VAXCLUSTER_USER:-node}
  # On SIGTERM a node says goodbye and halts, and every service ends within five seconds.
  stop_grace_period: 10s
  healthcheck: *healthcheck
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  depends_on: [console]

x-node: &node
  <<: *service
  command: [node, dist/node.js]
  # After `docker compose kill` it stays down until `docker compose start`. The console's faults
  # only switch off the VAX inside, and the container runs on.
  restart: 'no'
  volumes: ['${VAXCLUSTER_DATA:-disk}:/disk']
  # For the order of stopping: a node's last gasp needs a path, and its last lines the console.
  depends_on: [ci-bus-a, ci-bus-b, console]

x-node-environment: &node-environment
  <<: *environment
  VAXCLUSTER_DISK: /disk
  VAXCLUSTER_SYSGEN: QUORUM=2

services:
  redis:
    image: redis:7-alpine
    # The batch and print queues are here. A job is accepted only once it is on Redis's disk.
    command: [redis-server, --appendonly, 'yes', --appendfsync, always, --loglevel, warning]
    volumes: ['redis:/data']
    restart: unless-stopped
    healthcheck:
      <<: *healthcheck
      test: [CMD, redis-cli, ping]

  ci-bus-a:
    <<: *service
    command: [node, dist/ci-bus.js]
    environment:
      <<: *environment
      VAXCLUSTER_CI_PATH: A

  ci-bus-b:
    <<: *service
    command: [node, dist/ci-bus.js]
    environment:
      <<: *environment
      VAXCLUSTER_CI_PATH: B

  console:
    <<: *service
    build: .
    command: [node, dist/console.js]
    depends_on: [redis]
    environment:
      <<: *environment
      # It listens on every address inside the container, and the host offers it on one. Any but
      # loopback needs a token: VAXCLUSTER_HOST=0.0.0.0 VAXCLUSTER_TOKEN=... docker compose up
      VAXCLUSTER_HOST: 0.0.0.0
      VAXCLUSTER_PUBLISHED_ON: ${VAXCLUSTER_HOST:-127.0.0.1}
      VAXCLUSTER_TOKEN: ${VAXCLUSTER_TOKEN:-}
      VAXCLUSTER_ALLOWED_HOSTS: ${VAXCLUSTER_ALLOWED_HOSTS:-}
      VAXCLUSTER_HEALTH_PORT: '8780'
      VAXCLUSTER_DISK: /disk
    volumes: ['${VAXCLUSTER_DATA:-disk}:/disk']
    ports: ['${VAXCLUSTER_HOST:-127.0.0.1}:8780:8780']

  alpha:
    <<: *node
    environment:
      <<: *node-environment
      VAXCLUSTER_NODE: ALPHA
      VAXCLUSTER_CI_PORT: '0'

  beta:
    <<: *node
    environment:
      <<: *node-environment
      VAXCLUSTER_NODE: BETA
      VAXCLUSTER_CI_PORT: '1'

  gamma:
    <<: *node
    environment:
      <<: *node-environment
      VAXCLUSTER_NODE: GAMMA
      VAXCLUSTER_CI_PORT: '2'

  # A fourth node, which runs only when it is named: docker compose up delta
  delta:
    <<: *node
    profiles: [delta]
    environment:
      <<: *node-environment
      VAXCLUSTER_NODE: DELTA
      VAXCLUSTER_CI_PORT: '3'
      # The others take on its quorum when it joins, so no two nodes can go on without the rest.
      VAXCLUSTER_SYSGEN: QUORUM=3

volumes:
  disk:
  redis:
