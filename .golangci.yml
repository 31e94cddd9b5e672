version: "2"
run:
  tests: true
  timeout: 20m
  allow-parallel-runners: true
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [kpiserver]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - funlen
    - gocognit
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    errcheck:
      check-type-assertions: true
    funlen:
      lines: 70
      statements: 50
    gocognit:
      min-complexity: 25
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # A package imports only those below it; docs/architecture.md has the order.
      rules:
        kpi:
          files: ["**/kpi/*.go", "**/cache/*.go", "!$test"]
          list-mode: lax
          deny: [{pkg: kpiserver, desc: kpi and cache are the lowest layer}]
        drawing-and-reading:
          files: ["**/internal/chart/**", "**/internal/chart/raster/**", "**/internal/ingest/datafile/**", "**/facets/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/internal]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        dao:
          files: ["**/dao/**", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/cache, kpiserver/facets, kpiserver/dao, kpiserver/internal]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        model:
          files: ["**/model/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/facets, kpiserver/internal]
          deny: [{pkg: kpiserver, desc: the model knows neither the DAO nor its users}]
        views-and-presentations:
          files: ["**/views/*.go", "**/presentations/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/facets, kpiserver/model, kpiserver/templates, kpiserver/static, kpiserver/internal]
          deny:
            - {pkg: kpiserver, desc: these see the model only}
            - {pkg: net/http, desc: these never see the HTTP request}
        commands:
          files: ["**/commands/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/facets, kpiserver/model, kpiserver/dao$, kpiserver/internal]
          deny: [{pkg: kpiserver, desc: a command turns a request and the DAO into a model}]
  exclusions:
    rules:
      - path: _test\.go
        linters: [funlen, gocognit]
