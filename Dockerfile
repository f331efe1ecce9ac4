# One image for every service and for the vaxcluster command.
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
# Nothing is compiled: the lock file names ready-made binaries for x64 and arm64.
RUN npm ci --ignore-scripts --no-audit
COPY . .
RUN npm run prepare && npm prune --omit=dev --ignore-scripts --no-audit

FROM ${NODE_IMAGE}
ENV NODE_ENV=production PATH=/app/bin:$PATH
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/package.json ./
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/labs labs
# A new named volume takes the owner of the directory that it is mounted on.
RUN chmod +x bin/vaxcluster && mkdir /disk && chown node:node /disk
USER node
CMD ["vaxcluster", "--help"]
