package acceptance

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"kpiserver"
	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/handlers"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// watched is a server that is put together as another program would, and that
// counts its SQL statements.
type watched struct {
	*handlers.Server
	mutex sync.Mutex
	calls []dao.Call
}

func startWatched(t *testing.T, data servertest.Data, change func(*handlers.Options)) *watched {
	w, err := openWatched(t, data, change)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func openWatched(t *testing.T, data servertest.Data, change func(*handlers.Options)) (*watched, error) {
	w := &watched{}
	source := must(sqlsource.Open(t.Context(), sqlsource.Config{
		URL: servertest.Import(t, testdb.SQLite(t), data.Feed),
		Observe: func(_ context.Context, call dao.Call) {
			w.mutex.Lock()
			defer w.mutex.Unlock()
			w.calls = append(w.calls, call)
		},
	}))
	objects := must(dao.New(t.Context(), dao.Options{Sources: []dao.NamedSource{{Name: "test", Source: source}}, CacheBytes: 64 << 20}))
	t.Cleanup(func() {
		objects.Close()
		if err := source.Close(); err != nil {
			t.Error(err)
		}
	})
	options := handlers.Options{DAO: objects, Table: kpiserver.HandlerTable(), CacheBytes: 8 << 20, Log: slog.New(slog.DiscardHandler)}
	if change != nil {
		change(&options)
	}
	var err error
	w.Server, err = handlers.New(options)
	w.takeCalls()
	return w, err
}

// takeCalls counts the statements since it was last called, and those of them that read measurements.
func (w *watched) takeCalls() (all, measurements int) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, call := range w.calls {
		if call.Query == "measurements" {
			measurements++
		}
	}
	all, w.calls = len(w.calls), nil
	return all, measurements
}

func (w *watched) get(path string) *httptest.ResponseRecorder {
	recorder := httptest.NewRecorder()
	w.ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, path, nil))
	return recorder
}

func (w *watched) ok(t *testing.T, path string) string {
	t.Helper()
	response := w.get(path)
	if response.Code != http.StatusOK {
		t.Errorf("GET %s: status %d: %.400q", path, response.Code, response.Body)
	}
	return response.Body.String()
}
