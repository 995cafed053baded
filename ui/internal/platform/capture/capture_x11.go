//go:build linux && !wayland

// Package capture reads a window's pixels.
package capture

/*
#cgo LDFLAGS: -lX11
#include <X11/Xlib.h>
#include <X11/Xutil.h>

static int ignore(Display *display, XErrorEvent *error) { return 0; }

static int read_window(Window window, int width, int height, unsigned char *rgba) {
	Display *display = XOpenDisplay(NULL);
	if (!display) {
		return 0;
	}
	XErrorHandler previous = XSetErrorHandler(ignore);
	XImage *image = XGetImage(display, window, 0, 0, width, height, AllPlanes, ZPixmap);
	XSetErrorHandler(previous);
	int ok = image && image->depth >= 24;
	for (int i = 0; ok && i < width * height; i++, rgba += 4) {
		unsigned long pixel = XGetPixel(image, i % width, i / width);
		rgba[0] = pixel >> 16, rgba[1] = pixel >> 8, rgba[2] = pixel, rgba[3] = 255;
	}
	if (image) {
		XDestroyImage(image);
	}
	XCloseDisplay(display);
	return ok;
}
*/
import "C"

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver"

	"hinomi/internal/base/phrase"
)

// Window asks the X server for a window of this size in pixels, as Fyne's own capture is blank under Mesa's software GL.
// Call it on Fyne's goroutine.
func Window(window fyne.Window, width, height int) (image.Image, error) {
	var handle uintptr
	if native, ok := window.(driver.NativeWindow); ok {
		native.RunNative(func(context any) {
			x11, _ := context.(driver.X11WindowContext)
			handle = x11.WindowHandle
		})
	}
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	if len(picture.Pix) == 0 || C.read_window(C.Window(handle), C.int(width), C.int(height), (*C.uchar)(&picture.Pix[0])) == 0 {
		return nil, phrase.New("the window must be wholly on a 24-bit screen of at least 960×540")
	}
	return picture, nil
}
