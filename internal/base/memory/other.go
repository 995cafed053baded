//go:build !linux

package memory

// releaseFiles leaves that to the system.
func releaseFiles() {}
