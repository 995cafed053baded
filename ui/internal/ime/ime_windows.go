// Package ime puts the input method's windows at the caret, which GLFW 3.3 does not.
package ime

import (
	"image"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	imm      = windows.NewLazySystemDLL("imm32.dll")
	getFocus = windows.NewLazySystemDLL("user32.dll").NewProc("GetFocus")
)

// form is a COMPOSITIONFORM. With an index before it, it is a CANDIDATEFORM.
type form struct {
	style uint32
	x, y  int32
	area  windows.Rect
}

func withContext(use func(context uintptr)) {
	window, _, _ := getFocus.Call()
	if context, _, _ := imm.NewProc("ImmGetContext").Call(window); context != 0 {
		use(context)
		_, _, _ = imm.NewProc("ImmReleaseContext").Call(window, context)
	}
}

// MoveTo asks for the composition and its candidates to be shown at a pixel of the window.
// Call it on Fyne's goroutine.
func MoveTo(caret image.Point) {
	const atPoint, candidatesAtPoint, lineHeight = 0x2, 0x40, 22
	withContext(func(context uintptr) {
		composition := form{style: atPoint, x: int32(caret.X), y: int32(caret.Y - lineHeight)}
		candidates := struct {
			index uint32
			form
		}{form: form{style: candidatesAtPoint, x: int32(caret.X), y: int32(caret.Y)}}
		_, _, _ = imm.NewProc("ImmSetCompositionWindow").Call(context, uintptr(unsafe.Pointer(&composition)))
		_, _, _ = imm.NewProc("ImmSetCandidateWindow").Call(context, uintptr(unsafe.Pointer(&candidates)))
	})
}

// TakeComposition cancels the composition in hand, so that it cannot land in another call's message.
// Call it on Fyne's goroutine.
func TakeComposition() string {
	const aboutComposition, cancel = 0x15, 0x4
	withContext(func(context uintptr) {
		_, _, _ = imm.NewProc("ImmNotifyIME").Call(context, aboutComposition, cancel, 0)
	})
	return ""
}
