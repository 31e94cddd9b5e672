package app

import (
	"context"
	"errors"
	"fmt"

	"kpiserver/dao/partitions"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/app/config"
	"kpiserver/internal/database"
)

func openDatabase(ctx context.Context, source config.Source, c sqlsource.Config) (openSource, error) {
	if source.Partitions == nil {
		return sqlsource.Open(ctx, c)
	}
	return openPartitions(ctx, source.Partitions, c)
}

// openPartitions opens each database with the settings in c.
func openPartitions(ctx context.Context, split []config.Partition, c sqlsource.Config) (_ openSource, err error) {
	var parts []partitions.Part
	var opened []*sqlsource.Source
	defer func() {
		for i := 0; err != nil && i < len(opened); i++ {
			err = errors.Join(err, opened[i].Close())
		}
	}()
	for i, partition := range split {
		own := c
		own.Name, own.URL = fmt.Sprintf("%s, partition %d", c.Name, i+1), partition.DB
		source, err := sqlsource.Open(ctx, own)
		if err != nil {
			return nil, err
		}
		opened = append(opened, source)
		parts = append(parts, partitions.Part{Below: partition.Below, Name: database.Redact(partition.DB), Source: source})
	}
	return partitions.New(parts)
}
