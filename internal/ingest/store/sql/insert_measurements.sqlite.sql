-- OR FAIL saves SQLite a journal for each statement. Any failure rolls the whole import back.
INSERT OR FAIL INTO kpi_measurements (metric, entity, time, seq, value, weight) VALUES :rows
