// Charts measures kpiserver over HTTP beside rrdtool in pipe mode, on the same
// data and in turns, and prints the tables of docs/performance.md.
//
//	go run ./bench/charts
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"

	"kpiserver/bench/internal/rig"
)

func main() {
	binary := flag.String("binary", "", "the kpiserver `program` to measure (default: built from this repository)")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *binary)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

// bench is what the measurements share.
type bench struct {
	program, database string
	rrdtool           *rrdtool
}

func run(ctx context.Context, binary string) (err error) {
	folder, err := os.MkdirTemp("", "kpiserver-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	b := bench{program: binary, database: filepath.Join(folder, "charts.db")}
	if binary == "" {
		if b.program, err = rig.Build(ctx, folder); err != nil {
			return err
		}
	}
	if b.rrdtool, err = startRRDtool(ctx, folder); err != nil {
		return fmt.Errorf("starting rrdtool (Debian's package rrdtool): %w", err)
	}
	defer func() { err = errors.Join(err, b.rrdtool.stop()) }()
	if err := b.load(ctx); err != nil {
		return err
	}
	for _, measure := range []func(context.Context) error{b.drawing, b.cold, b.throughput, b.demo} {
		if err := measure(ctx); err != nil {
			return err
		}
	}
	return nil
}
