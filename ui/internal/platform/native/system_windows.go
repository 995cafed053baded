package native

import (
	"context"

	"golang.org/x/sys/windows"
)

// KeepAwake keeps the machine and its display on, until the function that it returns is called on the same thread.
func KeepAwake() (release func()) {
	const continuous, system, display = 0x80000000, 0x1, 0x2
	call(kernel, "SetThreadExecutionState", continuous|system|display)
	return func() { call(kernel, "SetThreadExecutionState", continuous) }
}

// Alert shows a message without OpenGL, and returns when it has been closed.
func Alert(_ context.Context, title, text string) {
	const style = windows.MB_OK | windows.MB_ICONERROR | windows.MB_SETFOREGROUND
	_, _ = windows.MessageBox(0, windows.StringToUTF16Ptr(text), windows.StringToUTF16Ptr(title), style)
}
