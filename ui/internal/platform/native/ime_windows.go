package native

import (
	"image"
	"strconv"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	imm  = windows.NewLazySystemDLL("imm32.dll")
	user = windows.NewLazySystemDLL("user32.dll")
)

// call calls a function that takes no pointer, and whose result is all that matters.
func call(library *windows.LazyDLL, name string, arguments ...uintptr) uintptr {
	result, _, _ := library.NewProc(name).Call(arguments...)
	return result
}

// form is a COMPOSITIONFORM. With an index before it, it is a CANDIDATEFORM.
type form struct {
	style uint32
	x, y  int32
	area  windows.Rect
}

// message is the start of a MSG.
type message struct {
	window uintptr
	kind   uint32
	key    uintptr
}

func withContext(use func(context uintptr)) {
	window := call(user, "GetFocus")
	if context := call(imm, "ImmGetContext", window); context != 0 {
		use(context)
		call(imm, "ImmReleaseContext", window, context)
	}
}

// Attach makes clicks and the window's own keys confirm a conversion before they act.
func Attach(to Keyboard) {
	const getMessageHook = 3
	keyboard = to
	call(user, "SetWindowsHookExW", getMessageHook, windows.NewCallback(beforeMessage), 0, uintptr(windows.GetCurrentThreadId()))
}

// beforeMessage sees each message before the input method does. Windows hides a key that the input
// method wants, and GLFW passes over such a key, so one of ours is given its name back.
func beforeMessage(code, removed uintptr, m *message) uintptr {
	const keyDown, systemKeyDown, leftButtonDown, hiddenKey = 0x100, 0x104, 0x201, 0xe5
	switch {
	case int32(code) != 0 || removed&1 == 0:
	case m.kind == leftButtonDown:
		confirmComposition()
	case m.kind == keyDown || m.kind == systemKeyDown:
		key := m.key
		if key == hiddenKey {
			key = call(imm, "ImmGetVirtualKey", m.window)
		}
		if isAction(keyName(key), isDown(windows.VK_CONTROL), isDown(windows.VK_MENU)) {
			m.key = key
			confirmComposition()
		}
	}
	next, _, _ := user.NewProc("CallNextHookEx").Call(0, code, removed, uintptr(unsafe.Pointer(m)))
	return next
}

func isDown(key uintptr) bool { return call(user, "GetKeyState", key)&0x8000 != 0 }

// keyName returns "" for a key that we never bind.
func keyName(key uintptr) string {
	switch {
	case key >= '0' && key <= '9', key >= 'A' && key <= 'Z':
		return string(rune(key))
	case key >= windows.VK_F1 && key <= windows.VK_F12:
		return "F" + strconv.Itoa(int(key-windows.VK_F1+1))
	case key == windows.VK_RETURN:
		return "Enter"
	case key == windows.VK_END:
		return "End"
	case key >= windows.VK_LEFT && key <= windows.VK_DOWN:
		return []string{"←", "↑", "→", "↓"}[key-windows.VK_LEFT]
	}
	return ""
}

// confirmComposition types the composition at once. If the input method were asked to, its text would come after the action.
func confirmComposition() {
	const compositionText = 0x8
	var text [1024]uint16
	var size uintptr
	withContext(func(context uintptr) {
		size, _, _ = imm.NewProc("ImmGetCompositionStringW").Call(context, compositionText, uintptr(unsafe.Pointer(&text)), unsafe.Sizeof(text))
	})
	if int32(size) > 0 {
		DropComposition()
		keyboard.Type(windows.UTF16ToString(text[:min(int(int32(size))/2, len(text))]))
	}
}

// MoveCaret asks for the composition and its candidates to be shown at a pixel of the window.
func MoveCaret(caret image.Point) {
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

// DropComposition gives up the composition in hand, so that it cannot land in another call's message.
func DropComposition() {
	const aboutComposition, cancel = 0x15, 0x4
	withContext(func(context uintptr) { call(imm, "ImmNotifyIME", context, aboutComposition, cancel, 0) })
}

// IsWaiting is false, as this input method has no deadlines of ours.
func IsWaiting() bool { return false }
