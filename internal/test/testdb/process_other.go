//go:build !unix

package testdb

import (
	"errors"
	"os"
	"os/exec"
)

func signal(*os.Process, string) error { return errors.ErrUnsupported }

func awaitStop(*os.Process) error { return errors.ErrUnsupported }

func detach(*exec.Cmd) {}

func runUnprivileged(*exec.Cmd, string) error { return errors.ErrUnsupported }
