-- OR FAIL saves SQLite a journal for each statement. Any failure rolls the whole import back.
INSERT OR FAIL INTO kpi_labels (metric, entity, time, seq, labels) VALUES :rows
