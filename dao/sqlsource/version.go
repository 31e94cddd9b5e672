package sqlsource

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/database"
)

// Version is what the mapping's query version gives. Without one, it changes with the
// data of a SQLite file, and when the file is replaced. It is then empty for other
// databases, and where a mapping's SQL or a view that it reads may give other rows as time passes.
func (s *Source) Version(ctx context.Context) (string, error) {
	if s.version == nil {
		return s.fileVersion(ctx)
	}
	version, err := s.queryVersion(ctx)
	if err == nil || errors.Is(ctx.Err(), context.Canceled) || errors.Is(err, dao.ErrUnavailable) && s.Ping(ctx) != nil {
		return version, err
	}
	s.warnOnce(ctx, "the source's version is unknown, so it is read again at each refresh", err)
	return "", nil
}

func (s *Source) fileVersion(ctx context.Context) (string, error) {
	version, err := s.db.DataVersion(ctx)
	if err != nil || version == "" {
		return "", err
	}
	if reads, err := s.readsClock(ctx, version); err != nil || reads {
		return "", err
	}
	return version, nil
}

// queryVersion fails if the query gives nothing, as NULL would stay the same whatever changed.
func (s *Source) queryVersion(ctx context.Context) (string, error) {
	var rows []byte
	known := false
	err := s.runner.Query(ctx, s.version.Bind(), func(row *sql.Rows) error {
		cells, err := database.ScanTexts(row)
		known = known || slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
		digest := sha256.Sum256(fmt.Appendf(rows, "%q", cells))
		rows = digest[:]
		return err
	})
	switch {
	case err != nil:
		return "", err
	case !known:
		return "", fmt.Errorf("%s: query version: it gives no row, or only NULL; it should give one that changes whenever the data does", s.db.Name)
	}
	return hex.EncodeToString(rows), nil
}
