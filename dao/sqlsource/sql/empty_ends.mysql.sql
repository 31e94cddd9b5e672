-- {ends} has a condition for each entity, with the times of its outermost rows.
SELECT entity FROM kpi_measurements WHERE metric = :metric AND value IS NULL AND ({ends})
