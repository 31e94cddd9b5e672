INSERT INTO kpi_labels (metric, entity, time, seq, labels) VALUES :rows
