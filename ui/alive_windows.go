package ui

import (
	"sync/atomic"

	"fyne.io/fyne/v2/driver"
	"golang.org/x/sys/windows"
)

var sendMessageTimeout = windows.NewLazySystemDLL("user32.dll").NewProc("SendMessageTimeoutW")

type handle struct{ own atomic.Uintptr }

func (w *Window) findHandle() {
	if native, ok := w.window.(driver.NativeWindow); ok {
		native.RunNative(func(context any) {
			if own, ok := context.(driver.WindowsWindowContext); ok {
				w.own.Store(own.HWND)
			}
		})
	}
}

// pumping reports whether the window takes messages. It does while its title bar is dragged, when Fyne stands still.
func (h *handle) pumping() bool {
	const nullMessage, abortIfHung, milliseconds = 0, 2, 200
	own := h.own.Load()
	if own == 0 {
		return false
	}
	answered, _, _ := sendMessageTimeout.Call(own, nullMessage, 0, 0, abortIfHung, milliseconds, 0)
	return answered != 0
}
