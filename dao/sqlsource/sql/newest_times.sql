-- Only a finite value minus itself is 0.
SELECT time FROM kpi_measurements
WHERE metric = :metric AND entity = :entity AND value - value = 0
ORDER BY time DESC LIMIT :limit
