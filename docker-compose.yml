# Put POSTGRES_PASSWORD in a file called .env, then: docker compose up --detach
services:
  database:
    image: postgres:18
    restart: unless-stopped
    shm_size: 512m
    environment:
      POSTGRES_USER: planner
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for example in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, which stays closed until the first set-up has finished.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=planner]
      interval: 5s
      retries: 30

  planner:
    build: .
    restart: unless-stopped
    init: true
    stop_grace_period: 5m # a run that is under way may finish
    depends_on:
      database:
        condition: service_healthy
    environment:
      PLANNER_DATABASE_URL: postgresql://planner@database/planner
      # Apart from the URL, so that no character of it needs encoding.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for example in .env}
      PLANNER_SCHEDULE: ${PLANNER_SCHEDULE:-0 2 * * *}
      PLANNER_TIMEZONE: ${PLANNER_TIMEZONE:-UTC}
      PLANNER_INBOX: /inbox
      PLANNER_CLUSTER: ${PLANNER_CLUSTER:-}
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
      PLANNER_KEEP_PLAN_DAYS: ${PLANNER_KEEP_PLAN_DAYS:-}
      PLANNER_KEEP_MESSAGE_DAYS: ${PLANNER_KEEP_MESSAGE_DAYS:-}
      PLANNER_INBOX_QUIET_SECONDS: ${PLANNER_INBOX_QUIET_SECONDS:-}
      PLANNER_DELIVERY_TIMEOUT_SECONDS: ${PLANNER_DELIVERY_TIMEOUT_SECONDS:-}
      PLANNER_SOURCE_TIMEOUT_SECONDS: ${PLANNER_SOURCE_TIMEOUT_SECONDS:-}
      PLANNER_SOURCE_RETRY_SECONDS: ${PLANNER_SOURCE_RETRY_SECONDS:-}
    ports:
      - ${WEB_ADDRESS:-127.0.0.1:8000}:8000
    volumes:
      - ${INBOX_FOLDER:-inbox}:/inbox
    healthcheck:
      # Fails, by dividing by zero, unless the scheduler has reached the database lately.
      test:
        - CMD
        - planner
        - sql
        - SELECT 1 / count(*) FROM heartbeat WHERE seen_at > now() - interval '2 minutes'
      interval: 1m
      timeout: 30s
      start_period: 1m

  # Add PLANNER_CLUSTER=tcp://scheduler:8786 to .env, then: docker compose --profile cluster up
  scheduler:
    profiles: [cluster]
    build: .
    restart: unless-stopped
    init: true
    entrypoint: [dask, scheduler, --no-dashboard]

  worker:
    profiles: [cluster]
    build: .
    restart: unless-stopped
    init: true
    # -1 is a process for each core. With "auto", Dask would ignore the number of threads.
    entrypoint: [dask, worker, "tcp://scheduler:8786", --nworkers=-1, --nthreads=1, --no-dashboard]
    depends_on: [scheduler]
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for example in .env}

volumes:
  database:
  inbox:
