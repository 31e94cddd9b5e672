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

func defaultName(source config.Source) string { return source.DefaultName() }

func openDatabase(ctx context.Context, source config.Source, c sqlsource.Config) (openSource, error) {
	if source.Partitions == nil {
		return sqlsource.Open(ctx, c)
	}
	return openPartitions(ctx, source.Partitions, c)
}

// openPartitions opens each database with the settings in c.
func openPartitions(ctx context.Context, split []config.Partition, c sqlsource.Config) (_ openSource, err error) {
	var parts []partitions.Part
	var opened []guardedPart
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
		opened = append(opened, guardedPart{guard(source, partition.DB)})
		parts = append(parts, partitions.Part{Below: partition.Below, Name: database.Redact(partition.DB), Source: opened[i]})
	}
	return partitions.New(parts)
}

// guardedPart has a watchdog of its own, so that one stalled database fails no call to another.
type guardedPart struct{ guardedDatabase }

func (g guardedPart) Check(ctx context.Context) error { return g.pool.Check(ctx) }

func (g guardedPart) Close() error { return errors.Join(g.guardedDatabase.Close(), g.pool.Close()) }
