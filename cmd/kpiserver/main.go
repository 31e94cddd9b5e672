// Kpiserver shows measurements from SQL databases or files as charts, tables
// and pages. Run it with no arguments for a demo.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], environment{stdout: os.Stdout, stderr: os.Stderr, lookUp: os.LookupEnv, ownsProcess: true}))
}

// environment is what a run takes from its process.
type environment struct {
	stdout, stderr io.Writer
	lookUp         func(variable string) (string, bool)
	ownsProcess    bool // it may change settings of the Go runtime
}

// The exit statuses.
const (
	exitFailure = 1
	exitUsage   = 2
)

// usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// run returns the exit status. A server runs until ctx ends.
func run(ctx context.Context, args []string, env environment) int {
	root := newRoot(env)
	root.SetArgs(append([]string{}, args...)) // nil would mean the process's
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	status, message := exitFailure, fmt.Sprintf("kpiserver: %v\n", err)
	if _, isUsage := errors.AsType[usageError](err); isUsage {
		status, message = exitUsage, fmt.Sprintf("%sSee %s --help.\n", message, command.CommandPath())
	}
	if _, err := io.WriteString(env.stderr, message); err != nil {
		return exitFailure
	}
	return status
}
