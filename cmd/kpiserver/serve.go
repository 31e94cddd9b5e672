package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"kpiserver/internal/app"
	"kpiserver/internal/config"
)

func newServe(env environment) *cobra.Command {
	command := &cobra.Command{
		Use:   "serve [FILE...]",
		Short: "Serve CSV, TSV or XLSX files, databases, or the demo",
		Example: `  kpiserver serve sales.csv
  kpiserver serve --missing -999 --source-timezone Europe/Berlin readings.xlsx
  kpiserver serve --db mysql://kpi:secret@db1/plant --refresh 10s
  kpiserver serve --config kpiserver.yaml`,
	}
	flags := addSourceFlags(command, func(f *settingFlags) {
		f.set.StringVar(&f.given.Listen, "listen", f.given.Listen, "the `ADDRESS` to listen on")
	})
	command.RunE = func(command *cobra.Command, files []string) error {
		options, err := flags.appOptions(command, files, env)
		if err != nil {
			return err
		}
		limitMemory(options.Config, env)
		return serve(command, options)
	}
	return command
}

// limitMemory makes the collector work harder near the promised bound, where
// it would otherwise let the heap grow to twice a full cache.
func limitMemory(c config.Config, env environment) {
	const besidesCache = 150_000_000
	if _, isSet := env.lookUp("GOMEMLIMIT"); env.ownsProcess && !isSet {
		debug.SetMemoryLimit(int64(c.CacheSize) + besidesCache)
	}
}

func serve(command *cobra.Command, options app.Options) (err error) {
	ctx := command.Context()
	opened, err := app.Open(ctx, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, opened.Close()) }()
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", options.Config.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen, such as --listen 127.0.0.1:8081", err)
	}
	timeout := options.Config.Limits.Resolved().Timeout
	server := &http.Server{
		Handler: opened.Server, ErrorLog: slog.NewLogLogger(options.Log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
	}
	what := "Serving"
	if opened.Notice != "" {
		what = "Serving the synthetic demo"
	}
	command.Printf("%s at http://%s/\n", what, listener.Addr())

	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
		return drain(server, timeout)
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
