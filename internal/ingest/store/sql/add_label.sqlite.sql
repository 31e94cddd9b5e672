-- A label that a row has already stays.
UPDATE kpi_labels SET labels = json_patch(:label, labels)
WHERE metric = :metric AND entity IN (:entities)
