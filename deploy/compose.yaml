# The whole cluster on one host. See README.md beside this file.
x-wordguard: &wordguard
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  platform: linux/amd64
  restart: unless-stopped
  environment:
    WORDGUARD_DATABASE_URL: mysql://wordguard:${DATABASE_PASSWORD:?set it in deploy/.env}@database/wordguard
    WORDGUARD_REDIS_URL: redis://redis:6379/0
    WORDGUARD_ROCKETMQ_NAMESRV: namesrv:9876
    # For nginx.conf in front. With no TLS proxy, set WORDGUARD_HTTPS=false in deploy/.env.
    WORDGUARD_HTTPS: ${WORDGUARD_HTTPS:-true}
    # A proxy on the host reaches the published port from the network's gateway.
    WORDGUARD_TRUSTED_PROXIES: ${GATEWAY:-172.29.86.1}
  volumes:
    # The generated secret key, and the files of imports and scans.
    - data:/data
  depends_on:
    migrate:
      condition: service_completed_successfully
    topic:
      condition: service_completed_successfully
    redis:
      condition: service_started

x-rocketmq: &rocketmq
  image: apache/rocketmq:${ROCKETMQ_VERSION:-5.3.3}
  restart: unless-stopped
  environment:
    NAMESRV_ADDR: namesrv:9876
    JAVA_OPT_EXT: -Xms256m -Xmx512m -Xmn128m

services:
  web:
    <<: *wordguard
    command: wordguard serve --host 0.0.0.0 --workers 2
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      start_period: 60s

  feed-worker:
    <<: *wordguard
    command: celery -A wordguard worker -Q feed --concurrency 1

  job-worker:
    <<: *wordguard
    command: celery -A wordguard worker -Q jobs --concurrency 2

  beat:
    <<: *wordguard
    command: celery -A wordguard beat

  migrate:
    <<: *wordguard
    command: wordguard migrate
    restart: "no"
    depends_on:
      database:
        condition: service_healthy

  database:
    image: mariadb:10.11
    restart: unless-stopped
    environment:
      MARIADB_DATABASE: wordguard
      MARIADB_USER: wordguard
      MARIADB_PASSWORD: ${DATABASE_PASSWORD:?set it in deploy/.env}
      MARIADB_RANDOM_ROOT_PASSWORD: "1"
    volumes:
      - database:/var/lib/mysql
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 5s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped

  namesrv:
    <<: *rocketmq
    command: sh mqnamesrv

  broker:
    <<: *rocketmq
    command: sh mqbroker -c /etc/broker.conf
    volumes:
      - ./broker.conf:/etc/broker.conf:ro
    depends_on: [namesrv]

  topic:
    <<: *rocketmq
    # Creates the topic and its consumer group. mqadmin exits with 0 even when it fails.
    command:
      - sh
      - -c
      - |
        until sh mqadmin updateTopic -b broker:10911 -t wordguard-changes -r 1 -w 1 | grep success; do sleep 2; done
        until sh mqadmin updateSubGroup -b broker:10911 -g wordguard-changes -d true | grep success; do sleep 2; done
    restart: "no"
    depends_on: [broker]

networks:
  default:
    ipam:
      config:
        - subnet: ${SUBNET:-172.29.86.0/24}
          gateway: ${GATEWAY:-172.29.86.1}

volumes:
  data:
  database:
