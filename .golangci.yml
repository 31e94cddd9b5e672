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
    - forbidigo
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
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^facets\.Request$
          msg: the query layer and the DAO know no URL
    depguard:
      # A package imports only those below it; docs/architecture.md has the order.
      # Each rule names all of this module that its files may import.
      rules:
        vocabulary:
          files: ["**/kpi/*.go", "**/cache/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/internal/query/exact]
          deny: [{pkg: kpiserver, desc: kpi and cache are the lowest layer}]
        text:
          files: ["**/internal/text/**", "**/facets/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/internal/text]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        chart:
          files: ["**/internal/chart/**", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/internal/text, kpiserver/internal/chart]
          deny: [{pkg: kpiserver, desc: a chart knows only its Spec}]
        office:
          files: ["**/internal/office/**", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi]
          deny: [{pkg: kpiserver, desc: a file format knows no model}]
        pure-steps:
          files: ["**/internal/query/*/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/facets, kpiserver/internal/text, kpiserver/internal/query/]
          deny: [{pkg: kpiserver, desc: these read no data, so that every layer can use them}]
        dao:
          files: ["**/dao/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/cache, kpiserver/facets, kpiserver/internal/text, kpiserver/internal/query/, kpiserver/internal/ops/trace]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        ops:
          files: ["**/internal/ops/**", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/cache, kpiserver/facets, kpiserver/dao$, kpiserver/internal/text, kpiserver/internal/ops]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        database:
          files: ["**/internal/database/**", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/dao$, kpiserver/internal/ops]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        sources:
          files: ["**/dao/*/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/cache, kpiserver/facets, kpiserver/dao, kpiserver/internal/text, kpiserver/internal/database, kpiserver/internal/ingest/feed]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        ingest:
          files: ["**/internal/ingest/**", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/dao, kpiserver/internal/text, kpiserver/internal/database, kpiserver/internal/query/, kpiserver/internal/ingest]
          deny: [{pkg: kpiserver, desc: a higher layer}]
        query:
          files: ["**/internal/query/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/facets, kpiserver/dao$, kpiserver/internal/text, kpiserver/internal/query/]
          deny:
            - {pkg: kpiserver, desc: a question knows no model}
            - {pkg: net/, desc: a question knows no URL or HTTP}
        model:
          files: ["**/model/*.go", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/facets, kpiserver/internal/text, kpiserver/internal/chart$, kpiserver/internal/query/]
          deny: [{pkg: kpiserver, desc: the model knows neither the DAO nor its users}]
        commands-and-site:
          files: ["**/commands/*.go", "**/internal/site/**", "!$test"]
          list-mode: lax
          allow: [kpiserver/kpi, kpiserver/facets, kpiserver/model, kpiserver/dao$, kpiserver/internal/text, kpiserver/internal/query, kpiserver/internal/site]
          deny: [{pkg: kpiserver, desc: these turn a request into a question and its answer into a model}]
        views-and-presentations:
          files: ["**/views/*.go", "**/presentations/*.go", "!$test"]
          list-mode: lax
          allow:
            - kpiserver/kpi
            - kpiserver/facets
            - kpiserver/model
            - kpiserver/templates
            - kpiserver/static
            - kpiserver/internal/text
            - kpiserver/internal/chart$
            - kpiserver/internal/query/
            - kpiserver/internal/office
            - kpiserver/internal/ops/usage
          deny:
            - {pkg: kpiserver, desc: these see the model only}
            - {pkg: net/http, desc: these never see the HTTP request}
        handlers:
          files: ["**/handlers/*.go", "!$test"]
          list-mode: lax
          deny:
            - {pkg: kpiserver/internal/app, desc: a higher layer}
            - {pkg: kpiserver/internal/database, desc: handlers reach data through the DAO}
            - {pkg: kpiserver/internal/ingest, desc: handlers reach data through the DAO}
        product:
          files: ["!**/internal/test/**", "!**/bench/**", "!$test"]
          list-mode: lax
          deny: [{pkg: kpiserver/internal/test, desc: only tests use these}]
  exclusions:
    rules:
      - path: _test\.go
        linters: [funlen, gocognit]
      - path-except: ^(dao|internal/query)/
        linters: [forbidigo]
