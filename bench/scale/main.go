// Scale generates large databases, runs the real server on them, and prints
// its times and memory as a Markdown table, beside what the databases need by
// themselves. Run it in the repository, on Linux:
//
//	go run ./bench/scale -data /var/tmp/kpi-scale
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
	"slices"
	"strconv"
	"strings"
	"syscall"

	"kpiserver/bench/internal/hourly"
	"kpiserver/bench/internal/rig"
)

type settings struct {
	sizes, engines     string
	data               string
	binary, bufferPool string
	generateOnly       bool
}

func main() {
	var s settings
	flag.StringVar(&s.sizes, "sizes", "5,50", "millions of measurements, with 200 entities to the million")
	flag.StringVar(&s.engines, "engines", "sqlite,mariadb", "the engines to measure")
	flag.StringVar(&s.data, "data", filepath.Join(os.TempDir(), "kpiserver-scale"), "the `folder` that keeps the databases for the next run")
	flag.StringVar(&s.binary, "binary", "", "the kpiserver `program` to measure (default: built from this repository)")
	flag.StringVar(&s.bufferPool, "buffer-pool", "4G", "the memory for MariaDB's pages")
	flag.BoolVar(&s.generateOnly, "generate-only", false, "fill the databases and measure nothing")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	results, err := run(ctx, s)
	if stop(); len(results) > 0 {
		fmt.Print(table(results))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// run returns what it has measured, even after an error.
func run(ctx context.Context, s settings) (results []result, err error) {
	sizes, err := parseSizes(s.sizes)
	if err != nil {
		return nil, err
	}
	if s.data, err = filepath.Abs(s.data); err != nil {
		return nil, err
	}
	if s.binary == "" && !s.generateOnly {
		if s.binary, err = rig.Build(ctx, s.data); err != nil {
			return nil, err
		}
	}
	for name := range strings.SplitSeq(s.engines, ",") {
		more, err := runEngine(ctx, name, sizes, s)
		if results = append(results, more...); err != nil {
			return results, fmt.Errorf("%s: %w", name, err)
		}
	}
	return results, nil
}

// parseSizes returns numbers of entities, ascending.
func parseSizes(list string) ([]int, error) {
	var sizes []int
	for text := range strings.SplitSeq(list, ",") {
		millions, err := strconv.ParseFloat(text, 64)
		if err != nil || !(millions >= 0.01 && millions <= 500) {
			return nil, fmt.Errorf("the size %q is not a number of millions from 0.01 to 500", text)
		}
		sizes = append(sizes, int(millions*1e6/hourly.PerEntity))
	}
	slices.Sort(sizes)
	return sizes, nil
}

func runEngine(ctx context.Context, name string, sizes []int, s settings) (results []result, err error) {
	folder := filepath.Join(s.data, name)
	started, err := startEngine(ctx, name, folder, s)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, started.stop()) }()
	for _, entities := range sizes {
		stem := fmt.Sprint("entities", entities)
		url, err := started.database(ctx, stem)
		if err == nil {
			err = hourly.Fill(ctx, url, entities, filepath.Join(folder, stem+".filled"))
		}
		if err != nil {
			return results, err
		}
		if s.generateOnly {
			continue
		}
		t := trial{binary: s.binary, config: filepath.Join(folder, stem+".yaml"), result: result{engine: name, entities: entities}}
		// The limits are raised so that a slow machine or a larger size gives a figure, not a refusal.
		config := fmt.Appendf(nil, "cache_size: %dMB\nlimits: {timeout: 10m, measurements: 1000000000}\nsources: [{db: %q}]\n", cacheMegabytes, url)
		if err := os.WriteFile(t.config, config, 0o600); err != nil {
			return results, err
		}
		if err := t.run(ctx, url); err != nil {
			return results, err
		}
		results = append(results, t.result)
	}
	return results, nil
}
