# `go generate ./server` reads this. Resolvers are methods of the types in server/internal/api.
schema:
  - server/schema/*.graphql
exec:
  filename: server/internal/exec/generated.go
  package: exec
  worker_limit: 16
model:
  filename: server/internal/api/generated.go
  package: api
autobind:
  - espalier/server/internal/api
omit_root_models: true
omit_getters: true
omit_complexity: true
omit_gqlgen_version_in_file_notice: true
skip_mod_tidy: true
skip_validation: true
models:
  Count:
    model: github.com/99designs/gqlgen/graphql.String
