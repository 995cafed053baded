//go:build (!linux || wayland) && !windows

package native

import (
	"image"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// Attach leaves the keys to the system's input method.
func Attach(to Keyboard) { keyboard = to }

// MoveCaret leaves the input method's windows where the system puts them.
func MoveCaret(image.Point) {}

// DropComposition leaves the composition with the input method.
func DropComposition() {}

// Paste returns the clipboard's text, as read gives it.
func Paste(read func() string) (string, error) { return read(), nil }

// AskForAttention marks the window until it is brought forward.
func AskForAttention(window *glfw.Window) { window.RequestAttention() }

// IsWaiting is false, as this input method has no deadlines of ours.
func IsWaiting() bool { return false }
