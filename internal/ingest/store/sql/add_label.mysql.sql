-- A label that a row has already stays.
UPDATE kpi_labels SET labels = JSON_MERGE_PATCH(:label, labels)
WHERE metric = :metric AND entity IN (:entities)
