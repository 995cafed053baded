//go:build !windows

package watchdog

import "syscall"

func attributes() *syscall.SysProcAttr { return nil }

// LeaveConsole is for Windows.
func LeaveConsole() {}
