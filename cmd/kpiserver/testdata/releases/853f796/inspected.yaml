# Written by kpiserver inspect. Save it as kpiserver.yaml, and run: kpiserver serve --config kpiserver.yaml
sources:
  - db: ${DB}
    tables:
      # Warning: no index leads to the rows of one series by time, so a chart reads more than it needs. If the table is large:
      #   CREATE INDEX "sales_series" ON "sales" ("shop_id", "day");
      - table: sales
        time: {column: day, format: date}
        entity: shop_id
        metrics: [revenue, visitors]
      # Warning: no index leads to the rows of one series by time, so a chart reads more than it needs. If the table is large:
      #   CREATE INDEX "gauges_series" ON "gauges" ("quantity", "machine", "clock");
      # Not taken for metrics: samples.
      - table: gauges
        time: {column: clock, format: unix}
        entity: machine
        metric: quantity
        value: reading
    # Each entity's key and name.
    entities: SELECT e."id", e."name" FROM "shops" e
    # Each classification, group and member.
    groups: SELECT 'region', e."region", e."id" FROM "shops" e

# Metrics are averaged unless they are told otherwise. Give them names, units and rules like this:
# metrics:
#   rain: {name: Rainfall, unit: mm, rollup: sum, category: Weather}
