//go:build linux && amd64 && !wayland && !gles

// Package backbuffer lets a frame be drawn over the last one. Call it with the window's GL context current.
package backbuffer

import (
	"image"
	"image/color"
	"strings"

	"github.com/go-gl/gl/v2.1/gl"
)

// IsKept reports whether the back buffer outlasts a swap. That of Mesa's software renderers on X11 does, as they
// copy it to the window. OpenGL promises nothing of the kind, so no other is trusted.
func IsKept() bool {
	renderer := gl.GoStr(gl.GetString(gl.RENDERER))
	return strings.HasPrefix(renderer, "llvmpipe") || strings.HasPrefix(renderer, "softpipe")
}

// ClearOnly clears areas of a window of this height, and keeps Fyne's next frame from clearing the rest.
// Fyne clears before it sets a clip of its own, and a clear obeys the scissor.
func ClearOnly(areas []image.Rectangle, ground color.NRGBA, height int) {
	gl.Enable(gl.SCISSOR_TEST)
	gl.ClearColor(float32(ground.R)/255, float32(ground.G)/255, float32(ground.B)/255, 1)
	for _, area := range areas {
		gl.Scissor(int32(area.Min.X), int32(height-area.Max.Y), int32(area.Dx()), int32(area.Dy()))
		gl.Clear(gl.COLOR_BUFFER_BIT)
	}
	gl.Scissor(0, 0, 0, 0)
}

// ClearAll lets Fyne's next frame clear the whole window.
func ClearAll() { gl.Disable(gl.SCISSOR_TEST) }
