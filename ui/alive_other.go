//go:build !windows

package ui

func (*Window) findHandle() {}

// pumping is for Windows.
func (*Window) pumping() bool { return false }
