INSERT INTO kpi_measurements (metric, entity, time, seq, value, weight) VALUES :rows
