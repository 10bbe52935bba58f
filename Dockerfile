# An image for `estes serve` and an operator's commands. It holds no Redis.
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /build
COPY . .
RUN npm pack && tar -xzf estes-*.tgz && cp package-lock.json package/
# Dependencies keep their locked versions. `npm ci --omit=dev` would keep Prisma's tools as well.
RUN cd package && npm pkg delete devDependencies scripts && npm install --omit=peer --no-audit

FROM ${NODE_IMAGE}
ENV NODE_ENV=production
COPY --from=build /build/package /opt/estes
# A new volume takes its owner from the folder that it is mounted on.
RUN ln -s /opt/estes/gateway/bin/estes.js /usr/local/bin/estes \
  && install -d -o node -g node -m 700 /run/estes /var/backups/estes
# `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 4100 4200 8583
ENTRYPOINT ["estes"]
CMD ["--help"]
