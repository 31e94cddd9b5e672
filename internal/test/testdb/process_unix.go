//go:build unix

package testdb

import (
	"errors"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

func signal(process *os.Process, name string) error {
	return process.Signal(unix.SignalNum("SIG" + name))
}

// awaitStop returns once every thread of a child has heeded a STOP.
func awaitStop(process *os.Process) error {
	for {
		if _, err := unix.Wait4(process.Pid, nil, unix.WUNTRACED, nil); !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}

// detach keeps command out of reach of a signal to the tests' process group.
func detach(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// runUnprivileged makes command run in folder, and not as root, which PostgreSQL refuses.
func runUnprivileged(command *exec.Cmd, folder string) error {
	if command.Dir = folder; os.Geteuid() != 0 {
		return nil
	}
	const nobody = 65534
	command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	return os.Chown(folder, nobody, nobody)
}
