//go:build linux && !wayland

package native

// #cgo LDFLAGS: -lX11 -Wl,--wrap=XFilterEvent -Wl,--wrap=XPending -Wl,--wrap=XSetSelectionOwner
// #cgo LDFLAGS: -Wl,--wrap=XOpenIM -Wl,--wrap=XCreateIC -Wl,--wrap=XDestroyIC -Wl,--wrap=Xutf8LookupString
// #cgo LDFLAGS: -Wl,--wrap=XSetICFocus -Wl,--wrap=XUnsetICFocus
// #include <X11/keysym.h>
// #include "x11.h"
import "C"

import (
	"image"
	"strconv"
	"strings"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// Attach makes clicks and the window's own keys confirm a conversion before they act.
func Attach(to Keyboard) { keyboard = to }

//export hinomiIsAction
func hinomiIsAction(symbol C.ulong, ctrl, alt C.uint) bool {
	return isAction(keyName(symbol), ctrl != 0, alt != 0)
}

// keyName returns "" for a key that we never bind.
func keyName(symbol C.ulong) string {
	switch {
	case symbol >= '0' && symbol <= '9', symbol >= 'a' && symbol <= 'z':
		return strings.ToUpper(string(rune(symbol)))
	case symbol >= C.XK_F1 && symbol <= C.XK_F12:
		return "F" + strconv.Itoa(int(symbol-C.XK_F1+1))
	case symbol == C.XK_Return, symbol == C.XK_KP_Enter:
		return "Enter"
	case symbol == C.XK_End:
		return "End"
	case symbol >= C.XK_Left && symbol <= C.XK_Down:
		return []string{"←", "↑", "→", "↓"}[symbol-C.XK_Left]
	}
	return ""
}

// IsWaiting reports whether the input method needs the window to look for events again soon.
func IsWaiting() bool { return C.hinomi_is_waiting() != 0 }

// MoveCaret asks for the composition and its candidates to be shown at a pixel of the window.
func MoveCaret(caret image.Point) { C.hinomi_move_spot(C.short(caret.X), C.short(caret.Y)) }

// DropComposition gives up the composition in hand, so that it cannot land in another call's message.
func DropComposition() { C.hinomi_drop_composition() }

// Paste returns the clipboard's text. It calls read, which is GLFW's way, only where that cannot hang.
func Paste(read func() string) (string, error) {
	var text *C.char
	switch C.hinomi_paste(C.int(pastePatience.Milliseconds()), &text) { //nolint:gocritic // it sees the check that cgo generates
	case C.PASTE_NO_ANSWER:
		return "", ErrNoAnswer
	case C.PASTE_TOO_LARGE:
		return "", ErrTooLarge
	case C.PASTE_ASK_GLFW:
		return read(), nil
	}
	defer C.XFree(unsafe.Pointer(text))
	return strings.ToValidUTF8(C.GoString(text), "\ufffd"), nil
}

// AskForAttention marks the window until it is brought forward.
func AskForAttention(window *glfw.Window) { window.RequestAttention() }
