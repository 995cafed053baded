package native

import (
	"runtime"
	"time"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"
	"golang.org/x/sys/windows"
)

var kernel = windows.NewLazySystemDLL("kernel32.dll")

// AskForAttention flashes the window and its button on the taskbar until it is brought forward. GLFW would flash them once.
func AskForAttention(window *glfw.Window) {
	const captionAndButton, untilInFront = 0x3, 0xc
	flash := struct {
		size                   uint32
		window                 uintptr
		flags, count, interval uint32
	}{window: uintptr(unsafe.Pointer(window.GetWin32Window())), flags: captionAndButton | untilInFront}
	flash.size = uint32(unsafe.Sizeof(flash))
	_, _, _ = user.NewProc("FlashWindowEx").Call(uintptr(unsafe.Pointer(&flash)))
}

// Paste returns the clipboard's text. A program may make that only when it is asked, and Windows
// waits 30 s for one that has hung, so it is read on another thread.
func Paste(func() string) (string, error) {
	type pasted struct {
		text string
		err  error
	}
	result := make(chan pasted, 1)
	go func() {
		text, err := readClipboard()
		result <- pasted{text, err}
	}()
	select {
	case got := <-result:
		return got.text, got.err
	case <-time.After(pastePatience):
		return "", ErrNoAnswer
	}
}

func readClipboard() (string, error) {
	const unicodeText, mostBytes = 13, 1 << 20
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if call(user, "OpenClipboard", 0) == 0 {
		return "", ErrNoAnswer
	}
	defer call(user, "CloseClipboard")
	memory := call(user, "GetClipboardData", unicodeText)
	if memory == 0 {
		return "", nil
	}
	size := call(kernel, "GlobalSize", memory)
	if size > mostBytes {
		return "", ErrTooLarge
	}
	address := call(kernel, "GlobalLock", memory)
	if address == 0 {
		return "", nil
	}
	defer call(kernel, "GlobalUnlock", memory)
	text := make([]uint16, size/2+1)
	_, _, _ = kernel.NewProc("RtlMoveMemory").Call(uintptr(unsafe.Pointer(&text[0])), address, size)
	return windows.UTF16ToString(text), nil
}
