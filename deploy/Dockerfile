# One image for every service and command. From the repository's root:
#   docker build -f deploy/Dockerfile -t pagelake:0.2.0 .

FROM node:24.21.0-bookworm-slim AS base

FROM base AS build
WORKDIR /src
COPY . .
RUN npm ci --ignore-scripts --no-audit --no-fund && node tools/build.ts
# A checkout with CRLF line ends would leave the entry point asking for `node\r`.
RUN sed -i 's/\r$//' bin/pagelake.js

FROM base AS dependencies
WORKDIR /src
COPY package.json package-lock.json deploy/require-peers.js ./
RUN node require-peers.js && npm ci --ignore-scripts --no-audit --no-fund

FROM base
# Debian's packages for further languages, such as "tesseract-ocr-deu tesseract-ocr-fra".
ARG TESSERACT_PACKAGES=""
RUN apt-get update \
  && apt-get install -y --no-install-recommends tini tesseract-ocr $TESSERACT_PACKAGES \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data
COPY --from=dependencies /src/node_modules /app/node_modules
COPY --from=build /src/package.json /app/package.json
COPY --from=build /src/bin /app/bin
COPY --from=build /src/dist /app/dist
COPY deploy/healthcheck.js /app/healthcheck.js
RUN ln -s /app/bin/pagelake.js /usr/local/bin/pagelake

# `out` is left at its default, ./lake, because a variable would beat the settings file.
ENV NODE_ENV=production PAGELAKE_HOST=0.0.0.0 PAGELAKE_PORT=9464
# Models are downloaded to /data/.cache/pagelake/models, since the root may be read-only.
ENV XDG_CACHE_HOME=/data/.cache
WORKDIR /data
# The base image's `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 9464
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s CMD ["node", "/app/healthcheck.js"]
ENTRYPOINT ["tini", "--", "pagelake"]
CMD ["--help"]
