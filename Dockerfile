FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/espalier ./cmd/espalier && mkdir /out/data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/espalier /espalier
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
WORKDIR /data
ENV ESPALIER_LISTEN=0.0.0.0:8080 TMPDIR=/data
EXPOSE 8080
ENTRYPOINT ["/espalier"]
CMD ["serve"]
