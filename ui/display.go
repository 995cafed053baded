package ui

import (
	"context"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"github.com/go-gl/glfw/v3.3/glfw"

	"hinomi/internal/base/phrase"
	"hinomi/ui/internal/platform/native"
)

// ErrNoDisplay is from New.
var ErrNoDisplay = phrase.New("cannot open a window: there is no display")

// openDisplay turns GLFW's panic, when there is no display, into an error.
func openDisplay() (err error) {
	defer func() {
		if recover() != nil {
			err = ErrNoDisplay
		}
	}()
	if err := glfw.Init(); err != nil {
		return phrase.Errorf("%w: %w", ErrNoDisplay, err)
	}
	if glfw.GetPrimaryMonitor() == nil {
		return ErrNoDisplay
	}
	return nil
}

var errNoOpenGL = phrase.New("Hinomi cannot draw its window, as this computer offers no OpenGL 2.1.\n" +
	"Install the graphics driver from the computer's maker. In Remote Desktop, start Hinomi at the computer itself.\n" +
	"On a virtual machine, switch on 3D acceleration, or install Mesa: see Installing in the manual.")

// Complain shows a message without the window, where the system can. Nobody reads standard error after a start from the desktop.
func Complain(ctx context.Context, text string) { native.Alert(ctx, "Hinomi", text) }

// Open shows the window, or says why it cannot be drawn. Run does that by itself, but cannot say why.
func (w *Window) Open() (err error) {
	defer func() {
		if recover() != nil || w.glfw == nil { // Fyne only logs that it has got no context, and then uses it
			err = errNoOpenGL
		}
	}()
	if w.glfw == nil {
		w.show()
	}
	return nil
}

// show opens the window at the size of the screen. Fyne has no call for that, so GLFW is asked.
func (w *Window) show() {
	_, _, width, height := glfw.GetPrimaryMonitor().GetWorkarea()
	fit := func() {
		scale := w.window.Canvas().Scale()
		w.window.Resize(fyne.NewSize(float32(width)/scale, float32(height)/scale))
	}
	fit()
	glfw.WindowHint(glfw.DepthBits, 0) // Fyne would clear both at each frame, and uses neither
	glfw.WindowHint(glfw.StencilBits, 0)
	w.window.Show()
	fit() // the scale is known only now
	w.withContext(func() { w.glfw = glfw.GetCurrentContext() })
	if w.glfw != nil {
		w.glfw.Maximize()
		w.glfw.SetIconifyCallback(func(_ *glfw.Window, minimised bool) { w.minimised = minimised })
	}
}

// ground is Fyne's theme with our background, which is all that Fyne itself draws.
type ground struct{ color func() color.Color }

func (g ground) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	if name == theme.ColorNameBackground {
		return g.color()
	}
	return theme.DefaultTheme().Color(name, variant)
}
func (ground) Font(style fyne.TextStyle) fyne.Resource    { return theme.DefaultTheme().Font(style) }
func (ground) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }
func (ground) Size(name fyne.ThemeSizeName) float32       { return theme.DefaultTheme().Size(name) }
