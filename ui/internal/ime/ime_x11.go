//go:build linux && !wayland

// Package ime mends what GLFW 3.3 gets wrong about input methods on X11.
package ime

// #cgo LDFLAGS: -lX11 -Wl,--wrap=XFilterEvent -Wl,--wrap=XSetICFocus -Wl,--wrap=XDestroyIC
// void hinomi_move_spot(short x, short y);
import "C"

import "image"

// MoveTo asks for the composition and its candidates to be shown at a pixel of the window.
// Call it on Fyne's goroutine.
func MoveTo(caret image.Point) { C.hinomi_move_spot(C.short(caret.X), C.short(caret.Y)) }
