package store

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"testing"

	"kpiserver/internal/test/testdb"
)

const (
	childVariable = "KPISERVER_TEST_IMPORT_INTO"
	everything    = "SELECT COUNT(*), MAX(value), (SELECT COUNT(*) FROM kpi_metrics), (SELECT COUNT(*) FROM kpi_entities) FROM kpi_measurements"
)

// halfway calls pause once an import has stored some measurements, but not all.
func halfway(pause func()) func(int64) {
	storing, once := false, sync.OnceFunc(pause)
	return func(measurements int64) {
		if storing = storing || measurements == 0; storing && measurements > 0 {
			once()
		}
	}
}

// importHalfway is the process that is killed.
func importHalfway(t *testing.T, url string) {
	_, err := open(t, url).Import(t.Context(), grid(2, 3, 2000, 1000), ImportOptions{OnConflict: Replace, Progress: halfway(func() {
		fmt.Println("halfway")
		_, err := io.Copy(io.Discard, os.Stdin)
		t.Fatal("not killed: ", err)
	})})
	check(t, err)
}

func TestKilledImportLeavesNothing(t *testing.T) {
	if url := os.Getenv(childVariable); url != "" {
		importHalfway(t, url)
		return
	}
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s, source := open(t, url), openSource(t, url)
		mustImport(t, s, grid(1, 2, 2, 0), Refuse)
		before := contents(t, source)

		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestKilledImportLeavesNothing$")
		child.Env = append(os.Environ(), childVariable+"="+url)
		_, err := child.StdinPipe()
		check(t, err)
		output, err := child.StdoutPipe()
		check(t, err)
		check(t, child.Start())
		if line, err := bufio.NewReader(output).ReadString('\n'); line != "halfway\n" {
			t.Fatalf("the child says %q, %v", line, err)
		}
		wantEqual(t, contents(t, source), before...) // a reader is not held up, and sees none of it
		check(t, child.Process.Kill())
		wantError(t, child.Wait(), "")

		wantEqual(t, contents(t, source), before...)
		wantEqual(t, testdb.Rows(t, url, everything), "4|0.3|1|2")
		if got := mustImport(t, s, grid(1, 2, 3, 0), Refuse); got.Added != 2 || got.Unchanged != 4 {
			t.Errorf("the next import gives %+v", got)
		}
	})
}

func TestCancelledImportLeavesNothing(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		s := open(t, url)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if _, err := s.Import(ctx, grid(2, 3, 1000, 0), ImportOptions{Progress: halfway(cancel)}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want context.Canceled", err)
		}
		mustImport(t, s, rows("m a 2020-01-01 5"), Refuse)
		wantEqual(t, testdb.Rows(t, url, everything), "1|5|1|1")
	})
}

func TestImportsAtOnceTakeTurns(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		var imports sync.WaitGroup
		results := make([]Imported, 4)
		for i := range results {
			imports.Go(func() {
				s, err := Open(t.Context(), url) // they also race to install the schema
				if err == nil {
					results[i], err = s.Import(t.Context(), grid(2, 5, 100, 0), ImportOptions{OnConflict: Append})
					err = errors.Join(err, s.Close())
				}
				if err != nil {
					t.Error(err)
				}
			})
		}
		imports.Wait()
		var added, unchanged int64
		for _, result := range results {
			added, unchanged = added+result.Added, unchanged+result.Unchanged
		}
		wantEqual(t, []int64{added, unchanged}, 1000, 3000)
		wantEqual(t, testdb.Rows(t, url, everything), "1000|99.6|2|5")
	})
}
