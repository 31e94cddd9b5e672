# Home Assistant's hourly long-term statistics and its on/off states: each sensor is a metric of one entity.
#   HOME_ASSISTANT_DB=sqlite:/config/home-assistant_v2.db kpiserver serve --config home-assistant.yaml
sources:
  - name: home-assistant
    db: ${HOME_ASSISTANT_DB}
    tables:
      - name: home  # the one entity
        # A meter has no mean, but a state: its reading at the end of the hour.
        query: |
          SELECT m.statistic_id, COALESCE(s.mean, s.state) AS reading,
            CASE WHEN m.has_sum THEN s.start_ts + 3600 ELSE s.start_ts END AS read_ts
          FROM statistics s JOIN statistics_meta m ON m.id = s.metadata_id
        time: {column: read_ts, format: unix}
        metric: statistic_id
        value: reading
      - name: home
        # A state is logged only when it changes. On is 100, so that a mean is the share of the time.
        query: |
          SELECT m.entity_id, s.last_updated_ts, CASE WHEN s.state = 'on' THEN 100 ELSE 0 END AS reading
          FROM states s JOIN states_meta m ON m.metadata_id = s.metadata_id
          WHERE s.state IN ('on', 'off')
        time: {column: last_updated_ts, format: unix}
        metric: entity_id
        value: reading
    queries:
      # A day's energy is the increase of its meter.
      metrics: |
        SELECT statistic_id, name, unit_of_measurement AS unit, 'hour' AS cadence,
          CASE WHEN has_sum THEN 'increase' END AS rollup
        FROM statistics_meta
        UNION ALL
        SELECT entity_id, NULL, '%', NULL, NULL FROM states_meta WHERE entity_id = 'binary_sensor.heating'

# Name your own on/off sensors here and in the query above. Each state holds until the next.
metrics:
  binary_sensor.heating: {name: Heating on, empty: previous}
