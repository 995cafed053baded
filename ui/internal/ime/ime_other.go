//go:build (!linux || wayland) && !windows

// Package ime mends what GLFW 3.3 gets wrong about input methods on X11.
package ime

import "image"

// MoveTo leaves the input method's windows where the system puts them.
func MoveTo(image.Point) {}

// TakeComposition leaves the composition with the input method.
func TakeComposition() string { return "" }
