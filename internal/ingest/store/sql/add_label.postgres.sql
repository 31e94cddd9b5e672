-- A label that a row has already stays.
UPDATE kpi_labels SET labels = CAST(CAST(CAST(:label AS text) AS jsonb) || CAST(labels AS jsonb) AS json)
WHERE metric = :metric AND entity IN (:entities)
