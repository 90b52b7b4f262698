FROM python:3.12-slim-bookworm AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /src
# A lock file in requirements/: runtime, or dask for an image that can join a Dask cluster.
ARG REQUIREMENTS=runtime
COPY requirements/${REQUIREMENTS}.txt requirements.txt
RUN python -m venv /opt/demoflux \
    && /opt/demoflux/bin/pip install --require-hashes --requirement requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY client client
COPY engine engine
COPY schemas schemas
COPY service service
RUN /opt/demoflux/bin/pip install --no-deps .

FROM python:3.12-slim-bookworm
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin demoflux
COPY --from=build /opt/demoflux /opt/demoflux
ENV PATH=/opt/demoflux/bin:$PATH DEMOFLUX_HOST=0.0.0.0 DEMOFLUX_PORT=8000 PYTHONUNBUFFERED=1
USER 10001
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=15s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['DEMOFLUX_PORT']), timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
# The exec form makes the service process 1, so that SIGTERM reaches it.
ENTRYPOINT ["demoflux"]
CMD ["serve"]
