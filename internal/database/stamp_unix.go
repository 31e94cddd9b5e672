//go:build unix

package database

import (
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// stampFile also reports whether what SQLite makes beside the file would be its
// owner's. As root, SQLite gives such files away.
func stampFile(path string) (stamp fileStamp, mayWriteBeside bool, err error) {
	var info unix.Stat_t
	if err := unix.Stat(path, &info); err != nil {
		return fileStamp{}, false, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	if info.Mode&unix.S_IFMT == unix.S_IFDIR {
		return fileStamp{}, false, errFolder
	}
	stamp = fileStamp{
		identity: [2]uint64{uint64(info.Dev), info.Ino}, //nolint:unconvert // the type of Dev differs between systems
		size:     info.Size, modified: info.Mtim.Nano(), changed: info.Ctim.Nano(),
	}
	user := os.Geteuid()
	return stamp, user == 0 || user == int(info.Uid), nil
}
