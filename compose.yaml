# The service, with a Dask cluster for its long studies. See docs/deployment.md.
name: demoflux

x-container: &container
  build:
    context: .
    args:
      REQUIREMENTS: dask
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [cluster]

services:
  service:
    <<: *container
    environment:
      DEMOFLUX_DASK_SCHEDULER: tcp://scheduler:8786
      # A name without a value is passed on if it is set, and stays unset if not.
      DEMOFLUX_API_KEYS:
      DEMOFLUX_CORS_ORIGINS:
      DEMOFLUX_ROOT_PATH:
      DEMOFLUX_LOG_LEVEL:
      DEMOFLUX_WORKERS:
    ports: ["127.0.0.1:8000:8000"]
    networks: [front, cluster]
    # The service stops first, so that its studies keep their workers to the end.
    depends_on:
      scheduler:
        condition: service_healthy
      worker:
        condition: service_started
    stop_grace_period: 2m

  scheduler:
    <<: *container
    entrypoint: [dask]
    command: scheduler --host scheduler --port 8786 --no-dashboard --dashboard-address 127.0.0.1:0
    healthcheck:
      test: [CMD, python, -c, "import socket; socket.create_connection(('scheduler', 8786), 2)"]
      interval: 10s
      start_period: 30s

  worker:
    <<: *container
    entrypoint: [dask]
    command: >-
      worker tcp://scheduler:8786 --nworkers 1 --nthreads 1
      --no-dashboard --dashboard-address 127.0.0.1:0
    environment:
      OPENBLAS_NUM_THREADS: "1"
    deploy:
      replicas: 2
    depends_on:
      scheduler:
        condition: service_healthy
    # The image's check asks for /healthz, which only the service has.
    healthcheck:
      disable: true

networks:
  front:
  # Dask runs any code that is sent to it, so this network has no way in or out.
  cluster:
    internal: true
