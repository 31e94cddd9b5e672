package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync/atomic"
	"time"
)

// The data is a formula, so every answer can be worked out without the server.
const (
	entities  = 60
	regions   = 6
	perDay    = 96
	firstDays = 360
	step      = 24 * time.Hour / perDay
)

func timeOf(slot int) time.Time {
	return time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(slot) * step)
}

func slotOf(t time.Time) int { return int(t.Sub(timeOf(0)) / step) }

func dateOf(day int) string { return timeOf(day * perDay).Format(time.DateOnly) }

// valueOf is a multiple of a quarter, so that sums are exact.
func valueOf(entity, slot int) float64 { return float64((slot*37+slot/perDay*11+entity*101)%997) / 4 }

func entityKey(entity int) string { return fmt.Sprintf("host%02d", entity) }
func regionKey(entity int) string { return fmt.Sprint("region", entity%regions) }

// importer adds days with the real command.
type importer struct {
	options
	file string
	done atomic.Int64 // days
}

func (i *importer) add(ctx context.Context, days int) error {
	first := int(i.done.Load())
	file, err := os.Create(i.file)
	if err != nil {
		return err
	}
	rows := bufio.NewWriter(file)
	_, err = rows.WriteString("time,host,region,load\n")
	for entity := range entities {
		for slot := first * perDay; slot < (first+days)*perDay && err == nil; slot++ {
			_, err = fmt.Fprintf(rows, "%s,%s,%s,%g\n", timeOf(slot).Format(time.RFC3339), entityKey(entity), regionKey(entity), valueOf(entity, slot))
		}
	}
	if err := errors.Join(err, rows.Flush(), file.Close()); err != nil {
		return err
	}
	command := exec.CommandContext(ctx, i.binary, "import", "--db", i.db, "--entity", "host", "--group", "region", i.file)
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("importing: %w\n%s", err, output)
	}
	i.done.Add(int64(days))
	return nil
}

// repeat makes a change every two seconds, and never breaks one off.
func repeat(stop <-chan struct{}, change func() error) error {
	for {
		select {
		case <-stop:
			return nil
		case <-time.After(2 * time.Second):
		}
		if err := change(); err != nil {
			return err
		}
	}
}
