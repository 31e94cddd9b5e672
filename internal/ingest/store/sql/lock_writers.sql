-- Holds off other imports and deletions until the transaction ends.
UPDATE kpi_schema SET version = version
