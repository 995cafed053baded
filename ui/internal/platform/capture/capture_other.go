//go:build !linux || wayland

// Package capture reads a window's pixels.
package capture

import (
	"image"

	"fyne.io/fyne/v2"
)

// Window returns what was last painted. Call it on Fyne's goroutine.
func Window(window fyne.Window, _, _ int) (image.Image, error) { return window.Canvas().Capture(), nil }
