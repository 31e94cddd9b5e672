SELECT m.entity, m.time, m.value, m.weight, l.labels
FROM kpi_measurements m
LEFT JOIN kpi_labels l ON l.metric = m.metric AND l.entity = m.entity AND l.time = m.time AND l.seq = m.seq
WHERE m.metric = :metric AND m.entity IN (:entities) AND m.time BETWEEN :first AND :last
ORDER BY m.entity, m.time, m.seq
