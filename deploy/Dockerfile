# Build from the repository's root; deploy/README.md has the commands.
# The .NET 10 SDK image and the ASP.NET Core 10 runtime image, from the registry or mirror that your lab uses.
ARG SDK_IMAGE
ARG RUNTIME_IMAGE

FROM ${SDK_IMAGE} AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Qcds.Lab.Cli -c Release -o /opt/qcds

FROM ${RUNTIME_IMAGE}
COPY --from=build /opt/qcds /opt/qcds
COPY hardware-configs/simulator.toml /etc/qcds/lab.toml
ENV PATH=/opt/qcds:$PATH

# 1654 is the unprivileged user of the .NET images.
RUN install -d -o 1654 -g 1654 /var/lib/qcds
USER 1654
VOLUME /var/lib/qcds
EXPOSE 50551 50552

# Without a shell in between, so that SIGTERM reaches the service and the outputs go off.
ENTRYPOINT ["/opt/qcds/qcds"]
CMD ["serve", "--config", "/etc/qcds/lab.toml", "--data", "/var/lib/qcds"]
