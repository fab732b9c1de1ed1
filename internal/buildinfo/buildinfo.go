// Package buildinfo says which release of tpcd is running.
package buildinfo

import (
	"runtime/debug"
	"strings"
)

// version is set by release builds: -ldflags "-X tpcd/internal/buildinfo.version=1.2.3".
var version string

// Version returns the release, else what the go command recorded, else "devel".
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "devel"
}
