FROM python:3.12-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        fontconfig fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 jauge \
    && install -d -o jauge -g jauge -m 700 /data

COPY requirements.txt /source/
RUN pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN pip install --no-cache-dir --constraint /source/requirements-dev.txt "/source[s3]"

USER jauge
WORKDIR /data
ENV JAUGE_DATA_DIR=/data JAUGE_BACKUP_DIR=/data/backups PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
# Only whether it serves: a host that cut off a failing office would also cut off the pages that mend it.
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz?serving')"]
CMD ["jauge", "serve", "--host", "0.0.0.0", "--port", "8000"]
