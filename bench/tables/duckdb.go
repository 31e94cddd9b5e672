package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// duckDBVersion is that of the npm package.
const duckDBVersion = "2.0.0-r.1"

//go:embed duckdb.mjs
var duckDBScript string

// duckDB is a Node.js process with an empty database in memory, and a thread for each core.
type duckDB struct {
	input   io.Writer
	replies *json.Decoder
}

// withDuckDB starts the peer, and ends it after work.
func (b *bench) withDuckDB(ctx context.Context, work func(*duckDB) error) error {
	folder := b.path("duckdb-" + duckDBVersion)
	if err := installDuckDB(ctx, folder); err != nil {
		return err
	}
	command := exec.CommandContext(ctx, "node", "--input-type=module", "--eval", duckDBScript)
	command.Dir = folder
	command.Stderr = os.Stderr
	input, err := command.StdinPipe()
	if err != nil {
		return err
	}
	output, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	err = work(&duckDB{input: input, replies: json.NewDecoder(output)})
	return errors.Join(err, input.Close(), command.Wait())
}

func installDuckDB(ctx context.Context, folder string) error {
	marker := filepath.Join(folder, "installed")
	if exists(marker) {
		return nil
	}
	log.Print("installing DuckDB ", duckDBVersion)
	command := exec.CommandContext(ctx, "npm", "install", "--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund",
		"@duckdb/node-api@"+duckDBVersion)
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("npm install: %w\n%s", err, output)
	}
	return os.WriteFile(marker, nil, 0o600)
}

type duckDBReply struct {
	Took time.Duration `json:"nanoseconds"`
	Rows [][]string    `json:"rows"`
}

// run takes a statement of one line.
func (d *duckDB) run(statement string) (reply duckDBReply, err error) {
	if _, err := fmt.Fprintln(d.input, statement); err != nil {
		return reply, err
	}
	if err := d.replies.Decode(&reply); err != nil {
		return reply, fmt.Errorf("DuckDB did not answer %s: %w", statement, err)
	}
	return reply, nil
}

// load reads a CSV file into the table orders.
func (d *duckDB) load(path string) (time.Duration, error) {
	reply, err := d.run("CREATE TABLE orders AS FROM read_csv('" + strings.ReplaceAll(path, "'", "''") + "')")
	return reply.Took, err
}

// ask takes a query for the bucket, the series and the number of each cell.
func (d *duckDB) ask(query string) (answer, time.Duration, error) {
	reply, err := d.run(query)
	if err != nil {
		return nil, 0, err
	}
	numbers := answer{}
	for _, row := range reply.Rows {
		date, _, _ := strings.Cut(row[0], " ")
		numbers[cell{bucket: date, series: row[1]}], err = strconv.ParseFloat(row[2], 64)
		if err != nil {
			return nil, 0, err
		}
	}
	return numbers, reply.Took, nil
}
