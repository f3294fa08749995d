# From the root of the checkout:
#   docker build --file deploy/Dockerfile --tag tickbridge:0.2.0 .
#   docker build --file deploy/Dockerfile --tag tickbridge-capture:0.2.0 --target capture .

# Any image with Node.js 20.19 or later, npm and a shell.
ARG NODE_IMAGE=docker.io/library/node:24-bookworm-slim
ARG DEBIAN_IMAGE=docker.io/library/debian:bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build -- --code-only && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

# For the order tap: tcpdump that is not root, in a container that has NET_RAW.
FROM ${DEBIAN_IMAGE} AS capture
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libcap2-bin tcpdump \
    && setcap cap_net_raw=ep /usr/bin/tcpdump \
    && rm -rf /var/lib/apt/lists/*
USER 65532:65532
ENTRYPOINT ["tcpdump"]

FROM ${NODE_IMAGE} AS tickbridge
LABEL org.opencontainers.image.title=tickbridge org.opencontainers.image.licenses=Apache-2.0
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/bin /app/bin
COPY --from=build /app/schemas /app/schemas
COPY --from=build /app/dist /app/dist
RUN ln -s /app/bin/tickbridge.js /usr/local/bin/tickbridge
ENV NODE_ENV=production
# More threads than one for garbage collection would crowd out the receive thread.
ENV NODE_OPTIONS=--v8-pool-size=1
# By number, so that Kubernetes can tell that it is not root.
USER 65532:65532
ENTRYPOINT ["tickbridge"]
CMD ["--help"]
