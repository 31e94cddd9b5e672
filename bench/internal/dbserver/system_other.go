//go:build !linux

package dbserver

import (
	"errors"
	"os/exec"
)

func runUnprivileged(string, ...*exec.Cmd) error { return errors.ErrUnsupported }

// FreeSpace needs Linux, as the benchmarks do.
func FreeSpace(string) (uint64, error) { return 0, errors.ErrUnsupported }
