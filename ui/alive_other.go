//go:build !windows

package ui

type handle struct{}

func (*Window) findHandle() {}

// pumping is for Windows.
func (handle) pumping() bool { return false }
