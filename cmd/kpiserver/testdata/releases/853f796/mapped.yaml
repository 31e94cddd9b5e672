sources:
  - db: ${DB}
    name: shop
    refresh: 5m
    connections: 2
    tables:
      - {table: sales, time: day, entity: shop_id, metrics: [revenue, visitors]}
      - query: SELECT * FROM gauges WHERE reading > 5
        name: plant
        time: {column: clock, format: unix}
        entity: machine
        metric: quantity
        value: reading
        weight: samples
    entities: SELECT id, name FROM shops
    groups: SELECT 'region', region, id FROM shops
metrics:
  revenue: {unit: EUR, rollup: sum}
