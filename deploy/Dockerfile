# Build from the repository's root: docker build -f deploy/Dockerfile -t wordguard .
# RocketMQ's ready-made native library is for x86-64 only.
FROM python:3.11-slim-bookworm AS build
RUN apt-get update \
    && apt-get install -y --no-install-recommends build-essential libmariadb-dev pkg-config
RUN python -m venv /opt/wordguard
ENV PATH=/opt/wordguard/bin:$PATH
COPY . /src
RUN pip install --constraint /src/requirements.txt "/src[learn,mysql,rocketmq]" \
    && WORDGUARD_DATA_DIR=/tmp/data wordguard install_rocketmq \
    && WORDGUARD_CACHE_DIR=/opt/wordguard/tables python -m detection.engine

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libmariadb3 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 wordguard \
    && install -d -o wordguard /data
COPY --from=build /opt/wordguard /opt/wordguard
ENV PATH=/opt/wordguard/bin:$PATH WORDGUARD_DATA_DIR=/data PYTHONUNBUFFERED=1 \
    WORDGUARD_CACHE_DIR=/opt/wordguard/tables
USER wordguard
WORKDIR /home/wordguard
VOLUME /data
EXPOSE 8000
CMD ["wordguard", "serve", "--host", "0.0.0.0"]
