# Home Assistant's hourly long-term statistics: each sensor is a metric of one entity.
#   HOME_ASSISTANT_DB=sqlite:/config/home-assistant_v2.db kpiserver serve --config home-assistant.yaml
sources:
  - name: home-assistant
    db: ${HOME_ASSISTANT_DB}
    tables:
      - name: home  # the one entity
        # A meter has no mean, but a state: its reading at the end of the hour.
        query: |
          SELECT m.statistic_id, s.start_ts, COALESCE(s.mean, s.state) AS reading
          FROM statistics s JOIN statistics_meta m ON m.id = s.metadata_id
        time: {column: start_ts, format: unix}
        metric: statistic_id
        value: reading
    queries:
      metrics: |
        SELECT statistic_id, name, unit_of_measurement AS unit, 'hour' AS cadence,
          CASE WHEN has_sum THEN 'last' END AS rollup
        FROM statistics_meta
