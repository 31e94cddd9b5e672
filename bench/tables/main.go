// Tables measures the real server on a table of orders, side by side with DuckDB and
// with the databases themselves, and prints a Markdown table of figures and targets.
// Run it in the repository, on Linux, with MariaDB, PostgreSQL, Node.js and npm installed:
//
//	go run ./bench/tables
//	go run ./bench/tables -keep -only questions,file
//
// The orders are a formula of their number: three years up to the present, with an index
// on the time, 8 regions, 25 categories, 4 channels, 200,000 customers and an amount. They
// are in database servers of the benchmark's own, in a folder under TMPDIR. kpiserver gets
// the configuration that its inspect writes, and a part changes only what it names.
//
// The parts:
//
//   - questions: four questions as new PNGs over HTTP, in turns with DuckDB's bare query
//     on a table in memory, with all cores. Each round has a new range, the same for both.
//   - steps: comparisons, formulas and windows as new replies, in turns with plainer requests.
//     Tests hold their numbers, so this part only times them.
//   - startup: from the start of the process to ready, and the rows that MariaDB read by then.
//   - first: a new server's first chart, in turns with a bare rows.Scan loop over the
//     mapped columns; and what a page says meanwhile.
//   - memory: whether the table stays cached, and the peak of resident memory, also
//     while a short history_refresh has the table read again.
//   - recent: charts while rows are inserted every second, with a short refresh; then the
//     same after an old row is corrected, with a short history_refresh too.
//   - large: a table larger than the cache, on MariaDB and PostgreSQL, against their own
//     GROUP BY; then other buckets and subjects; then requests with too short a timeout.
//   - builtin: a roll-up of all entities in the built-in schema, in MariaDB; then other
//     buckets, other subjects, and refreshes with recent.
//   - file: the orders as a CSV file, from the start of the process to its first chart,
//     in turns with DuckDB's load of that file.
//
// Times are medians unless a row says otherwise. After a chart is timed, its URL is asked
// for as CSV and compared, within 1e-9, with DuckDB's answer or the database's. A wrong
// number fails the run. A missed target does not: the table says so.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
)

type settings struct {
	binary          string
	rows, largeRows int
	only            string
	keep, wait      bool
}

type part struct {
	name    string
	measure func(*bench, context.Context) error
}

func allParts() []part {
	return []part{
		{"questions", (*bench).questions},
		{"steps", (*bench).steps},
		{"startup", (*bench).startup},
		{"first", (*bench).first},
		{"memory", (*bench).memory},
		{"recent", (*bench).recent},
		{"large", (*bench).large},
		{"builtin", (*bench).builtin},
		{"file", (*bench).file},
	}
}

func main() {
	var s settings
	flag.StringVar(&s.binary, "binary", "", "the kpiserver `program` to measure (default: built from this repository)")
	flag.IntVar(&s.rows, "rows", 5_000_000, "the orders, and the measurements in the built-in schema")
	flag.IntVar(&s.largeRows, "large-rows", 50_000_000, "the orders of the part large")
	flag.StringVar(&s.only, "only", "", "the `parts` to run, with commas between (default: "+partNames()+")")
	flag.BoolVar(&s.keep, "keep", false, "keep the tables, the file and DuckDB in "+keptFolder()+", and use those that are there")
	flag.BoolVar(&s.wait, "wait", false, "leave the databases running at the end until Ctrl-C, to profile a server by hand")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, s)
	stop()
	if err != nil {
		log.Fatal("FAILED\n", err)
	}
}

// run goes on after a part that fails, and prints all that was measured.
func run(ctx context.Context, s settings) error {
	const fewestRows, mostRows = 10_000, 1_000_000_000
	if min(s.rows, s.largeRows) < fewestRows || max(s.rows, s.largeRows) > mostRows {
		return fmt.Errorf("-rows and -large-rows must be from %d to %d", fewestRows, mostRows)
	}
	parts, err := chooseParts(s.only)
	if err != nil {
		return err
	}
	b, err := newBench(ctx, s)
	if err != nil {
		return err
	}

	var failures []error
	for _, part := range parts {
		if ctx.Err() != nil {
			break
		}
		log.Print("part ", part.name)
		if err := part.measure(b, ctx); err != nil {
			log.Printf("%s failed: %v", part.name, err)
			failures = append(failures, fmt.Errorf("%s: %w", part.name, err))
		}
	}
	fmt.Print(b.report.markdown())
	if s.wait {
		log.Printf("waiting for Ctrl-C; the configurations are in %s", b.folder)
		<-ctx.Done()
	}
	return errors.Join(errors.Join(failures...), b.close())
}

func chooseParts(list string) ([]part, error) {
	all := allParts()
	if list == "" {
		return all, nil
	}
	var chosen []part
	for name := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(all, func(p part) bool { return p.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no part %q; the parts are %s", name, partNames())
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func partNames() string {
	var names []string
	for _, part := range allParts() {
		names = append(names, part.name)
	}
	return strings.Join(names, ",")
}
