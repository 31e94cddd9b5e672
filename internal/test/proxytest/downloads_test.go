//go:build unix

package proxytest

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"kpiserver/internal/test/testdb"
)

// In the long layout each row has the entity's key, so this is far more than sockets hold.
const hugeDownload = "/kpi/good.csv?layout=long"

// plant gives a database and the sources of a configuration. The metric bad has text in place of its last number.
func plant(t *testing.T) (url, sources string) {
	url = testdb.SQLite(t)
	testdb.Exec(t, url,
		"CREATE TABLE readings (clock INTEGER PRIMARY KEY, good REAL, bad REAL)",
		"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 400000) "+
			"INSERT INTO readings SELECT 1577836800 + i, i / 7.0, IIF(i = 390000, 'broken', i / 7.0) FROM n")
	return url, fmt.Sprintf("sources: [{db: %q, tables: [{table: readings, name: %s, time: clock, metrics: [good, bad]}]}]\n",
		url, strings.Repeat("k", 300))
}

// wantBroken reads a reply that began well and must not pass for a whole file.
func (r reply) wantBroken(t *testing.T) {
	t.Helper()
	size, err := io.Copy(io.Discard, r.body)
	if r.status != http.StatusOK || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got status %d and %d bytes, ending with %v; want a broken transfer", r.status, size, err)
	}
}

// wantFailure also takes an error status, which a failure gets if it comes before the first byte.
func (r reply) wantFailure(t *testing.T, status int) {
	t.Helper()
	if r.status != status {
		r.wantBroken(t)
	}
}

func (r rig) tlsSettings() string { return fmt.Sprintf("tls: {cert: %q, key: %q}\n", r.cert, r.key) }

func (r rig) testDownloads(t *testing.T) {
	_, sources := plant(t)
	for name, settings := range map[string]string{
		"plain": sources,
		"TLS":   sources + r.tlsSettings(),
	} {
		t.Run(name, func(t *testing.T) {
			t.Run("whole", func(t *testing.T) { r.testWhole(t, settings) })
			t.Run("source fails", func(t *testing.T) { r.testSourceFails(t, settings) })
			t.Run("cut short", func(t *testing.T) { r.testCutShort(t, settings) })
		})
	}
	t.Run("the data changes between two passes", r.testDataChanges)
}

// testDataChanges uses TLS, under which a reply is measured before it is sent.
func (r rig) testDataChanges(t *testing.T) {
	url, sources := plant(t)
	testdb.Exec(t, url, "PRAGMA journal_mode = WAL")
	proxy := r.proxy(t, r.serve(t, sources+r.tlsSettings()+"cache_size: 0"))
	for _, value := range []string{"1", "123456789"} { // the reply shrinks, and then grows
		download := r.open(t, proxy+hugeDownload)
		testdb.Exec(t, url, "UPDATE readings SET good = "+value+" WHERE clock > 1577836800 + 399990")
		download.wantBroken(t)
	}
}

func (r rig) testWhole(t *testing.T, settings string) {
	s := r.serve(t, settings)
	proxy := r.proxy(t, s)
	for path, encoding := range map[string]string{"/kpi/good.csv": "identity", "/kpi/good.json": "gzip", "/kpi/good.xlsx": "identity"} {
		direct := r.open(t, s.url+path, "Accept-Encoding", encoding)
		if direct.header.Get("Content-Length") != "" {
			t.Errorf("%s is not streamed", path)
		}
		if direct.text(t) != r.open(t, proxy+path, "Accept-Encoding", encoding).text(t) {
			t.Errorf("%s differs behind the proxy", path)
		}
	}
	if !json.Valid([]byte(r.open(t, proxy+"/kpi/good.json?trace=1").text(t))) {
		t.Error("a traced reply is not whole")
	}
	if !strings.Contains(r.open(t, proxy+"/-/metrics").text(t), "kpiserver_broken_downloads_total 0") {
		t.Error("a whole download counts as broken")
	}
}

func (r rig) testSourceFails(t *testing.T, settings string) {
	proxy := r.proxy(t, r.serve(t, settings))
	for _, path := range []string{"/kpi/bad.csv", "/kpi/bad.json", "/kpi/bad.xml", "/kpi/bad.xlsx"} {
		for _, encoding := range []string{"identity", "gzip"} {
			r.open(t, proxy+path, "Accept-Encoding", encoding).wantFailure(t, http.StatusInternalServerError)
		}
	}
	limited := r.proxy(t, r.serve(t, settings+"limits: {measurements: 350000}"))
	r.open(t, limited+hugeDownload).wantFailure(t, http.StatusBadRequest)
}

func (r rig) testCutShort(t *testing.T, settings string) {
	for name, c := range map[string]struct {
		limits string
		cut    func(*testing.T, server)
	}{
		"timeout": {"{timeout: 3s}", func(t *testing.T, s server) { s.awaitLog(t, "msg=request") }},
		"kill":    {"{}", func(t *testing.T, s server) { check(t, s.process.Kill()) }},
		"shutdown": {"{timeout: 3s}", func(t *testing.T, s server) {
			check(t, s.process.Signal(syscall.SIGTERM))
			s.awaitLog(t, "msg=request")
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := r.serve(t, settings+"limits: "+c.limits)
			download := r.open(t, r.proxy(t, s)+hugeDownload)
			c.cut(t, s)
			download.wantBroken(t)
		})
	}
}
