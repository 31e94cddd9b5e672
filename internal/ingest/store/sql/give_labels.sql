-- Gives each measurement of a metric a row of labels.
INSERT INTO kpi_labels (metric, entity, time, seq, labels)
SELECT m.metric, m.entity, m.time, m.seq, '{}' FROM kpi_measurements m
LEFT JOIN kpi_labels l ON l.metric = m.metric AND l.entity = m.entity AND l.time = m.time AND l.seq = m.seq
WHERE m.metric = :metric AND l.metric IS NULL
