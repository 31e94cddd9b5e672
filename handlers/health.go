package handlers

import (
	"context"
	"net/http"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"kpiserver/dao"
)

// serveHealthy says that the process answers.
func serveHealthy(x *exchange) error {
	x.w.Header().Set("Cache-Control", "no-store")
	x.write(http.StatusOK, plainText, []byte("healthy\n"))
	return nil
}

// serveReady says whether every source answered at its latest reload and, if
// it can be pinged, answers now. It needs no login, so it names none.
func (s *Server) serveReady(x *exchange) error {
	status, body := http.StatusOK, "ready\n"
	if slices.ContainsFunc(s.dao.Status(), func(source dao.Status) bool { return !isUp(source) }) || s.ping(x.ctx) != nil {
		status, body = http.StatusServiceUnavailable, "not ready: a database is not answering\n"
		x.w.Header().Set("Retry-After", "5")
	}
	x.w.Header().Set("Cache-Control", "no-store")
	x.write(status, plainText, []byte(body))
	return nil
}

func isUp(source dao.Status) bool { return source.Err == nil && !source.Stale }

// ping is shared by the requests that come together, so that they cannot fill a pool.
func (s *Server) ping(ctx context.Context) error {
	const patience = 2 * time.Second
	_, err := s.pings.Do(ctx, "", func(ctx context.Context) (struct{}, error) {
		ctx, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		group, ctx := errgroup.WithContext(ctx)
		for _, named := range s.sources {
			if source, ok := dao.As[interface{ Ping(context.Context) error }](named.Source); ok {
				group.Go(func() error { return source.Ping(ctx) })
			}
		}
		return struct{}{}, group.Wait()
	})
	return err
}
