package watchdog

import (
	"os"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

var kernel = windows.NewLazySystemDLL("kernel32.dll")

// attributes keeps Windows from opening a console for a worker.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NO_WINDOW}
}

// LeaveConsole closes the console that a double click has opened, as closing it by hand would end the terminal unasked.
func LeaveConsole() {
	var processes [2]uint32
	if count, _, _ := kernel.NewProc("GetConsoleProcessList").Call(uintptr(unsafe.Pointer(&processes)), 2); count != 1 {
		return
	}
	if nowhere, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0); err == nil {
		_, _, _ = kernel.NewProc("FreeConsole").Call()
		os.Stdout, os.Stderr = nowhere, nowhere
	}
}
