// Soak runs the kpiserver binary on loopback under mixed and malformed requests
// while imports run and a mapped table of orders gains, changes and loses rows. It
// checks each number against a known answer, and looks for leaks. It prints its
// figures, and fails if a promise was broken.
//
//	go run ./bench/soak
//	go run ./bench/soak -duration 30s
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
	"runtime"
	"sync"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

type options struct {
	duration    time.Duration
	connections int
	cacheMB     int
	binary, db  string
}

func main() {
	var o options
	flag.DurationVar(&o.duration, "duration", 5*time.Minute, "how long the load lasts")
	flag.IntVar(&o.connections, "connections", 200, "clients, with a connection each")
	flag.IntVar(&o.cacheMB, "cache-mb", 64, "the server's cache_size, in MB")
	flag.StringVar(&o.binary, "binary", "", "the program to run (default: build ./cmd/kpiserver)")
	flag.StringVar(&o.db, "db", "", "the URL of an empty database to fill (default: a temporary SQLite file)")
	flag.Parse()
	log.SetFlags(0)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o)
	if stop(); err != nil {
		log.Fatal("FAILED\n", err)
	}
	fmt.Println("PASSED")
}

func run(ctx context.Context, o options) (err error) {
	folder, err := os.MkdirTemp("", "kpiserver-soak-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	if o.binary == "" {
		if o.binary, err = rig.Build(ctx, folder); err != nil {
			return err
		}
	}
	if o.db == "" {
		o.db = "sqlite:" + filepath.Join(folder, "kpi.db")
	}
	imports := &importer{options: o, file: filepath.Join(folder, "import.csv")}
	if err := imports.add(ctx, firstDays); err != nil {
		return err
	}
	shopURL := "sqlite:" + filepath.Join(folder, "shop.db")
	shopDB, err := database.Open(ctx, shopURL, database.Options{Writable: true})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, shopDB.Close()) }()
	shop := &shop{db: shopDB}
	if err := shop.fill(ctx); err != nil {
		return err
	}
	running, err := start(ctx, o, folder, shopURL)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, running.Stop()) }()
	return soak(ctx, o, running, imports, shop)
}

func soak(ctx context.Context, o options, running *server, imports *importer, shop *shop) error {
	before, err := running.measure()
	if err != nil {
		return err
	}
	fmt.Printf("%d connections for %s on %d cores, over %d measurements and %d orders, with a cache of %d MB\n",
		o.connections, o.duration, runtime.NumCPU(), firstDays*perDay*entities, firstDays*ordersPerDay, o.cacheMB)
	loaded, cancel := context.WithTimeout(ctx, o.duration)
	defer cancel()
	var all sync.WaitGroup
	var importErr, shopErr error
	var peak state
	results := newResults()
	for i := range o.connections {
		all.Go(func() { newClient(running.URL, uint64(i), imports, shop, results).run(loaded) })
	}
	all.Go(func() { importErr = repeat(loaded.Done(), func() error { return imports.add(ctx, 1) }) })
	all.Go(func() { shopErr = repeat(loaded.Done(), func() error { return shop.change(ctx) }) })
	all.Go(func() { peak = running.watch(loaded) })
	all.Wait()

	after, leak := running.settle(before)
	last := newClient(running.URL, 0, imports, shop, results)
	last.checkNewest()
	last.checkAllOrders()
	_, highest, statusErr := running.Resident() // the kernel's own record, which no sample can miss
	peak.resident = max(peak.resident, float64(highest))
	results.print(o.duration)
	fmt.Printf("imports      %d of a day each\n", imports.done.Load()-firstDays)
	fmt.Printf("orders       %d new days, each with a correction of an old one\n", shop.changesBegun())
	fmt.Printf("goroutines   %.0f before, %.0f at most, %.0f after\n", before.goroutines, peak.goroutines, after.goroutines)
	fmt.Printf("open files   %.0f before, %.0f at most, %.0f after\n", before.files, peak.files, after.files)
	fmt.Printf("database     %.0f connections in use at most, %.0f after\n", peak.inUse, after.inUse)
	bound := float64(o.cacheMB + 200)
	fmt.Printf("resident     %.0f MB at most, of %.0f allowed\n", peak.resident/1e6, bound)
	var memoryErr error
	if peak.resident/1e6 > bound {
		memoryErr = errors.New("resident memory passed cache_size plus 200 MB")
	}
	return errors.Join(context.Cause(ctx), importErr, shopErr, results.err(), leak, statusErr, memoryErr)
}
