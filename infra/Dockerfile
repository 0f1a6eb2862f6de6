# One image for all three services. Build it from the repository's root.
FROM python:3.12.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml requirements.lock README.md ./
COPY apps apps
COPY libs libs
COPY services services
RUN python -m venv /opt/fireground \
    && /opt/fireground/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.12.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin fireground
COPY --from=build /opt/fireground /opt/fireground
ENV PATH=/opt/fireground/bin:$PATH PYTHONUNBUFFERED=1
USER 10001:10001
EXPOSE 8000
ENTRYPOINT ["fireground"]
CMD ["--help"]
