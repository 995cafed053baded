//go:build linux && !wayland

// Package ime mends what GLFW 3.3 gets wrong about input methods on X11.
package ime

// #cgo LDFLAGS: -lX11 -Wl,--wrap=XFilterEvent -Wl,--wrap=XSetICFocus -Wl,--wrap=XDestroyIC
// #include <X11/Xlib.h>
// void hinomi_move_spot(short x, short y);
// char *hinomi_take_composition(void);
import "C"

import (
	"image"
	"unsafe"
)

// MoveTo asks for the composition and its candidates to be shown at a pixel of the window.
// Call it on Fyne's goroutine.
func MoveTo(caret image.Point) { C.hinomi_move_spot(C.short(caret.X), C.short(caret.Y)) }

// TakeComposition ends the composition in hand, so that it cannot land in another call's message.
// It returns the unfinished text, if the input method hands it over. Call it on Fyne's goroutine.
func TakeComposition() string {
	text := C.hinomi_take_composition()
	if text == nil {
		return ""
	}
	defer C.XFree(unsafe.Pointer(text))
	return C.GoString(text)
}
