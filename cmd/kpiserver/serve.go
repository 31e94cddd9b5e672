package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"runtime/debug"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"kpiserver/handlers"
	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/model"
)

func newServe(env environment) *cobra.Command {
	command := &cobra.Command{
		Use:   "serve [FILE...]",
		Short: "Serve CSV, XLSX, JSON or Parquet files, databases, or the demo",
		Example: `  kpiserver serve sales.csv
  kpiserver serve --missing -999 --source-timezone Europe/Berlin readings.xlsx
  kpiserver serve --db mysql://kpi:secret@db1/plant --refresh 10s
  kpiserver serve --config kpiserver.yaml --log-format json
  kpiserver serve --db sqlite:kpi.db --dev --capture bug
  kpiserver serve --db replay:bug`,
	}
	var dev bool
	flags := addSourceFlags(command, func(f *settingFlags) {
		f.set.StringVar(&f.given.Listen, "listen", f.given.Listen, "the `ADDRESS` to listen on")
		f.set.StringVar(&f.given.TLS.Cert, "tls-cert", "", "a PEM `FILE` with the certificate chain, to serve HTTPS")
		f.set.StringVar(&f.given.TLS.Key, "tls-key", "", "a PEM `FILE` with the certificate's key")
		f.set.BoolVar(&dev, "dev", false, "show everyone traces (?trace=1) and /-/usage; on loopback only")
		f.addCapture()
	})
	command.RunE = func(command *cobra.Command, files []string) error {
		options, err := flags.appOptions(command, files, env)
		if err != nil {
			return err
		}
		address, err := net.ResolveTCPAddr("tcp", options.Config.Listen)
		if err != nil {
			return fmt.Errorf("cannot listen on %q: %w; write it as 127.0.0.1:8080, or as :8080 for all addresses", options.Config.Listen, err)
		}
		if options.Dev, options.LocalOnly = dev, address.IP.IsLoopback(); dev && !options.LocalOnly {
			return usagef("--dev shows SQL to everyone, so it runs only on loopback; use --listen 127.0.0.1:8080, or name admins under auth")
		}
		warnOfExposure(options)
		limitMemory(options.Config, env)
		return serve(command, options, address)
	}
	return command
}

func warnOfExposure(options app.Options) {
	switch c := options.Config; {
	case options.LocalOnly && options.Dev && c.BaseURL != "":
		options.Log.Warn("--dev shows SQL to everyone who comes through base_url", "base_url", c.BaseURL)
	case options.LocalOnly:
	case !c.Auth.HasLogins():
		options.Log.Warn("listening beyond loopback with no login: whoever can reach this address can read all data; set auth.users or auth.header",
			"listen", c.Listen)
	case c.Auth.Users != "" && c.TLS.Cert == "" && len(c.Auth.TrustedProxies) == 0:
		options.Log.Warn("passwords will cross the network unencrypted; set tls, or put a proxy in front and name it in auth.trusted_proxies",
			"listen", c.Listen)
	}
}

// limitMemory makes the collector work harder near the promised bound, where
// it would otherwise let the heap grow to twice a full cache. The
// program's code and SQLite's pages come on top.
func limitMemory(c config.Config, env environment) {
	const headroom = 28_000_000 // the limit is soft
	if _, isSet := env.lookUp("GOMEMLIMIT"); env.ownsProcess && !isSet {
		working := max(c.Limits.Resolved().WorkingMemory, model.Limits{}.WithDefaults().WorkingMemory)
		debug.SetMemoryLimit(int64(c.CacheSize) + working - headroom)
	}
}

func serve(command *cobra.Command, options app.Options, address *net.TCPAddr) (err error) {
	ctx := command.Context()
	opened, err := app.Open(ctx, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, opened.Close()) }()
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen, such as --listen 127.0.0.1:8081", err)
	}
	limits := options.Config.Limits.Resolved()
	var connections sync.WaitGroup
	server := newHTTPServer(opened, limits, options.Log, &connections)
	what, scheme, accept := "Serving", "http", server.Serve
	if opened.Notice != "" {
		what = "Serving the synthetic demo"
	}
	if opened.TLS != nil {
		scheme, accept = "https", func(listener net.Listener) error { return server.ServeTLS(listener, "", "") }
	}
	command.Printf("%s at %s://%s/\n", what, scheme, listener.Addr())

	stopped := make(chan error, 1)
	go func() { stopped <- accept(listener) }()
	defer connections.Wait() // the sources stay open until the last request has ended
	select {
	case err := <-stopped:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
		options.Log.Info("stopping once the requests in progress have ended")
		err := drain(server, limits.Timeout+time.Second)
		if cause := <-stopped; !errors.Is(cause, http.ErrServerClosed) {
			err = errors.Join(err, cause)
		}
		return err
	}
}

// newHTTPServer counts its open connections.
func newHTTPServer(opened *app.App, limits model.Limits, log *slog.Logger, connections *sync.WaitGroup) *http.Server {
	const forRequest = 10 * time.Second
	return &http.Server{
		Handler: opened.Server, TLSConfig: opened.TLS, ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: forRequest, ReadTimeout: forRequest, IdleTimeout: 2 * time.Minute,
		WriteTimeout:   limits.Timeout + forRequest, // each write of a download moves it on
		MaxHeaderBytes: limits.URLLength + 256<<10,
		ConnContext:    handlers.ConnContext,
		ConnState: func(_ net.Conn, state http.ConnState) {
			switch state {
			case http.StateNew:
				connections.Add(1)
			case http.StateClosed, http.StateHijacked:
				connections.Done()
			}
		},
	}
}

// drain lets the requests in progress finish, and breaks those that take too long.
func drain(server *http.Server, patience time.Duration) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if err := server.Shutdown(ctx); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}
