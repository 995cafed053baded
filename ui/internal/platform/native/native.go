// Package native does what Fyne and GLFW 3.3 leave undone or get wrong on X11 and Windows: input
// methods, a paste that cannot hang, and asking for attention. Use it on Fyne's goroutine only.
package native

import (
	"slices"
	"time"

	"hinomi/internal/base/phrase"
)

// pastePatience is how long the program that holds the clipboard may take to answer.
const pastePatience = 700 * time.Millisecond

// The reasons for which nothing can be pasted.
var (
	ErrNoAnswer = phrase.New("the program that holds the clipboard does not answer")
	ErrTooLarge = phrase.New("the clipboard holds too much")
)

// Keyboard is the window, as the input method needs to know it.
type Keyboard interface {
	// Binds reports whether a key, named as its button shows it, does something now.
	Binds(key string) bool
	// Type puts text at the cursor.
	Type(text string)
}

var keyboard Keyboard

// isAction reports whether a key is ours even during a conversion, which it then confirms as it
// stands. Input methods bind many of them: with Anthy on, F12 would open its dictionary.
func isAction(name string, ctrl, alt bool) bool {
	switch {
	case name == "":
		return false
	case alt:
		return !ctrl
	case ctrl:
		return keyboard != nil && keyboard.Binds("Ctrl+"+name)
	}
	return slices.Contains([]string{"F1", "F2", "F3", "F4", "F5", "F12"}, name)
}
