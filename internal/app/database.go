package app

import (
	"context"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/config"
	"kpiserver/internal/database"
)

func defaultName(source config.Source) string { return database.Redact(source.DB) }

func openDatabase(ctx context.Context, _ config.Source, c sqlsource.Config) (openSource, error) {
	return sqlsource.Open(ctx, c)
}
