# An image for `estes serve` and an operator's commands. It holds no PostgreSQL or Redis.
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /build
COPY . .
RUN npm pack && tar -xzf estes-*.tgz && cp package-lock.json package/
# The package's own files, with its dependencies at the versions that were tested.
RUN cd package && npm ci --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE}
ENV NODE_ENV=production
COPY --from=build /build/package /opt/estes
# A new volume takes its owner from the folder that it is mounted on.
RUN ln -s /opt/estes/gateway/bin/estes.js /usr/local/bin/estes \
  && install -d -o node -g node -m 700 /run/estes
# `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 4100 4200 8583
ENTRYPOINT ["estes"]
CMD ["--help"]
