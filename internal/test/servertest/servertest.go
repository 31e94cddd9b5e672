// Package servertest runs a whole server for a test, on a loopback port.
package servertest

import (
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/datafile"
	"kpiserver/internal/test/testdb"
)

// Server ends with its test.
type Server struct {
	*app.App
	URL    string // with no slash at its end
	client *http.Client
}

// Option changes what a server is started with.
type Option func(*app.Options)

// DB adds a source.
func DB(url string) Option {
	return func(o *app.Options) { o.Config.Sources = append(o.Config.Sources, config.Source{DB: url}) }
}

// Start serves the demo, unless an option gives a source or a file.
func Start(t testing.TB, changes ...Option) *Server {
	t.Helper()
	options := app.Options{Config: config.Default(), Log: slog.New(slog.DiscardHandler), Report: func(datafile.Report) {}}
	for _, change := range changes {
		change(&options)
	}
	opened, err := app.Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	listening := httptest.NewServer(opened.Server)
	client := &http.Client{Transport: &http.Transport{DisableCompression: true, MaxIdleConnsPerHost: 128}}
	t.Cleanup(func() {
		client.CloseIdleConnections()
		listening.Close()
		if err := opened.Close(); err != nil {
			t.Error(err)
		}
	})
	return &Server{App: opened, URL: listening.URL, client: client}
}

// StartWith serves data from a new SQLite database.
func StartWith(t testing.TB, data Data, changes ...Option) *Server {
	t.Helper()
	return Start(t, append([]Option{DB(Import(t, testdb.SQLite(t), data.Feed))}, changes...)...)
}

// Response is a whole reply, as it was sent: not unzipped.
type Response struct {
	Status int
	Header http.Header
	Body   string
	URL    string // the path and query that it came from, after any redirects
}

// Do sends a request with headers, which are names and values in turn.
func (s *Server) Do(method, path string, headers ...string) (Response, error) {
	request, err := http.NewRequest(method, s.URL+path, nil)
	if err != nil {
		return Response{}, err
	}
	for header := range slices.Chunk(headers, 2) {
		request.Header.Add(header[0], header[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := s.client.Do(request)
	if err != nil {
		return Response{}, err
	}
	body, err := io.ReadAll(response.Body)
	whole := Response{Status: response.StatusCode, Header: response.Header, Body: string(body), URL: response.Request.URL.RequestURI()}
	return whole, errors.Join(err, response.Body.Close())
}

// Get fails the test if no whole reply comes.
func (s *Server) Get(t testing.TB, path string, headers ...string) Response {
	t.Helper()
	response, err := s.Do(http.MethodGet, path, headers...)
	if err != nil {
		t.Fatalf("GET %s: %v", path, err)
	}
	return response
}

// OK returns the body of a reply that must have the status 200.
func (s *Server) OK(t testing.TB, path string, headers ...string) string {
	t.Helper()
	return bodyOfOK(t, path, s.Get(t, path, headers...))
}

func bodyOfOK(t testing.TB, path string, response Response) string {
	t.Helper()
	if response.Status != http.StatusOK {
		t.Fatalf("GET %s: status %d: %.400q", path, response.Status, response.Body)
	}
	return response.Body
}
