package ui

import (
	"fyne.io/fyne/v2/driver"
	"golang.org/x/sys/windows"
)

var sendMessageTimeout = windows.NewLazySystemDLL("user32.dll").NewProc("SendMessageTimeoutW")

func (w *Window) findHandle() {
	if native, ok := w.window.(driver.NativeWindow); ok {
		native.RunNative(func(context any) {
			if own, ok := context.(driver.WindowsWindowContext); ok {
				w.handle.Store(own.HWND)
			}
		})
	}
}

// pumping reports whether the window takes messages. It does while its title bar is dragged, when Fyne stands still.
func (w *Window) pumping() bool {
	const nullMessage, abortIfHung, milliseconds = 0, 2, 200
	handle := w.handle.Load()
	if handle == 0 {
		return false
	}
	answered, _, _ := sendMessageTimeout.Call(handle, nullMessage, 0, 0, abortIfHung, milliseconds, 0)
	return answered != 0
}
