package dbserver

import (
	"os"
	"os/exec"
	"syscall"
)

// runUnprivileged gives the commands and their folder to nobody, as PostgreSQL refuses root.
func runUnprivileged(folder string, commands ...*exec.Cmd) error {
	const nobody = 65534
	if os.Geteuid() != 0 {
		return nil
	}
	for _, command := range commands {
		command.Dir = folder
		command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	return os.Chown(folder, nobody, nobody)
}

// FreeSpace returns the bytes that a folder's disk has left.
func FreeSpace(folder string) (uint64, error) {
	var disk syscall.Statfs_t
	if err := syscall.Statfs(folder, &disk); err != nil {
		return 0, os.NewSyscallError("statfs", err)
	}
	return disk.Bavail * uint64(disk.Bsize), nil
}
