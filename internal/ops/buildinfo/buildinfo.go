// Package buildinfo names the running build.
package buildinfo

import "runtime/debug"

// Version is the module's version as the Go tool stamped it, from the commit
// and its tag, or "devel" if it did not.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
