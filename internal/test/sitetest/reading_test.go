package sitetest

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"kpiserver"
	"kpiserver/dao"
	"kpiserver/handlers"
	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

// heldSource gives no rows until released is closed.
type heldSource struct {
	dao.Source
	dao.TableSource
	released chan struct{}
}

func (s heldSource) Rows(ctx context.Context, table string, within kpi.Range, emit func(*dao.Row) error) error {
	select {
	case <-s.released:
		return s.TableSource.Rows(ctx, table, within, emit)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// heldShop serves a shop whose table is being read until release is called.
func heldShop(t *testing.T, cacheBytes int64) (site http.Handler, release func()) {
	source := servertest.Start(t, smallShop(t)).Sources[0]
	tables, found := dao.As[dao.TableSource](source.Source)
	if !found {
		t.Fatal("the shop has no tables")
	}
	held := heldSource{Source: source.Source, TableSource: tables, released: make(chan struct{})}
	source.Source = held
	log := slog.New(slog.DiscardHandler)
	data, err := dao.New(t.Context(), dao.Options{Sources: []dao.NamedSource{source}, CacheBytes: cacheBytes, Log: log})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(data.Close)
	server, err := handlers.New(handlers.Options{DAO: data, Table: kpiserver.HandlerTable(), Log: log})
	if err != nil {
		t.Fatal(err)
	}
	return server, func() { close(held.released) }
}

func TestPagesAnswerWhileATableIsBeingRead(t *testing.T) {
	t.Parallel()
	site, _ := heldShop(t, 64<<20)
	for _, c := range []struct {
		path     string
		status   int
		selector string
		want     string
	}{
		{"/", http.StatusOK, ".card .blank", "This is being read: 0% so far."},
		{"/menu.html", http.StatusOK, ".menu a", "Amount"},
		{"/menu.html?node=metric/amount", http.StatusOK, ".menu a", "By payment"},
		{"/menu.html?q=tea", http.StatusOK, ".warning", "A large table is still being read, so some hits may be missing."},
		{"/open?metric=amount", http.StatusAccepted, "main .lede", "0% has been read. This page goes on by itself."},
	} {
		request, reply := httptest.NewRequestWithContext(t.Context(), http.MethodGet, c.path, nil), httptest.NewRecorder()
		request.Header.Set("Accept", "text/html")
		site.ServeHTTP(reply, request)
		texts := parse(t, reply.Body.String()).texts(c.selector)
		if reply.Code != c.status || len(texts) == 0 || texts[0] != c.want {
			t.Errorf("%s: status %d, %q", c.path, reply.Code, texts)
		}
	}
}

// With no cache each request starts anew, so a page that gave up would never get further.
func TestPagesWaitForATableIfNothingIsKept(t *testing.T) {
	t.Parallel()
	site, release := heldShop(t, 0)
	time.AfterFunc(2*time.Second, release) // longer than a page's patience
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/kpi/amount/sum/bars/all.html", nil)
	reply := httptest.NewRecorder()
	site.ServeHTTP(reply, request)
	if reply.Code != http.StatusOK {
		t.Errorf("status %d, want the chart's page", reply.Code)
	}
}
