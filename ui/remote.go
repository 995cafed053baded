package ui

import (
	"image"
	"strings"

	"hinomi/ui/internal/platform/capture"
	"hinomi/ui/internal/toolkit/draw"
)

// These methods let the automatic demo use the window as a person would. Call them from any
// goroutine but the main one, while Run is running.

// Press presses a key, named as its button shows it.
func (w *Window) Press(key string) { w.errands.await(func() { w.stage.Press(draw.Key(key)) }) }

// Type types text at the cursor.
func (w *Window) Type(text string) { w.errands.await(func() { w.stage.Type(text) }) }

// Shows reports whether text is on the screen.
func (w *Window) Shows(text string) bool {
	var all strings.Builder
	w.errands.await(func() {
		w.stage.Redraw()
		for _, label := range w.stage.Labels() {
			all.WriteString(label.Text)
		}
	})
	return strings.Contains(all.String(), text)
}

// Active reports whether the window has the keyboard.
func (w *Window) Active() (active bool) {
	w.errands.await(func() { active = w.stage.Active() })
	return active
}

// Capture returns the window's pixels.
func (w *Window) Capture() (picture image.Image, err error) {
	w.errands.await(w.stage.Redraw)
	for drawn := false; !drawn; {
		drawn = true // if the window has closed
		w.errands.await(func() {
			drawn = !w.stage.HasFrame()
			if drawn {
				width, height := w.glfw.GetFramebufferSize()
				picture, err = capture.Window(w.window, width, height)
			}
		})
	}
	return picture, err
}
