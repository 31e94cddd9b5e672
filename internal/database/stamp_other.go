//go:build !unix

package database

import "os"

// stampFile gives no identity, as Windows lets nobody replace a file that is
// open. A new file there takes its permissions from the folder, not from its maker.
func stampFile(path string) (stamp fileStamp, mayWriteBeside bool, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return fileStamp{}, false, err
	}
	if info.IsDir() {
		return fileStamp{}, false, errFolder
	}
	modified := info.ModTime().UnixNano()
	return fileStamp{size: info.Size(), modified: modified, changed: modified}, true, nil
}
