//go:build !linux || !amd64 || wayland || gles

// Package backbuffer lets a frame be drawn over the last one, which is not known to work on this system.
package backbuffer

import (
	"image"
	"image/color"
)

// IsKept is false, so the other functions are never needed.
func IsKept() bool { return false }

// ClearOnly does nothing.
func ClearOnly([]image.Rectangle, color.NRGBA, int) {}

// ClearAll does nothing.
func ClearAll() {}
