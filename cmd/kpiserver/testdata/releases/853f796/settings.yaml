timezone: Europe/Berlin
refresh: 10m
cache_size: 32MB
handlers: handlers.yaml
cors_origins: [https://wiki.example]
log: {format: json, level: warn}
limits: {url_length: 8KiB, pixels: 4000000, points: 100000, measurements: 1000000, percentile_values: 100000, timeout: 5m, working_memory: 64MB, waiting: 16}
metrics:
  rain (mm): {name: Rainfall, rollup: sum, category: Weather/Water, description: What fell., target: {max: 12}}
  errors: {rollup: sum, empty: zero, cadence: 3h}
  load: {rollup: last, combine: sum, default_from: latest-1d, target: 0.5..3}
