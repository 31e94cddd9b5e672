-- Binding is much of an insert's cost here, so the keys are bound once for all the rows.
INSERT OR FAIL INTO kpi_measurements (metric, entity, time, value)
SELECT :metric, :entity, column1, column2 FROM (VALUES :rows)
