FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
# Packing installs the tools and builds. The tarball then holds only what runs.
RUN npm pack --pack-destination /tmp \
  && mkdir /package \
  && tar -xzf /tmp/farebox-*.tgz -C /package --strip-components 1 \
  && cp package-lock.json /package
WORKDIR /package
RUN npm ci --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
COPY --from=build /package /opt/farebox
RUN chmod +x /opt/farebox/dist/cli.js \
  && ln -s /opt/farebox/dist/cli.js /usr/local/bin/farebox \
  && install -d -o node -g node /data
USER node
WORKDIR /data
ENV NODE_ENV=production HOST=0.0.0.0
EXPOSE 3000 3001
HEALTHCHECK --start-period=60s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT || 3000}/api/health`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["farebox"]
CMD ["serve"]
