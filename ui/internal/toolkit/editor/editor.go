// Package editor is the text field. Fyne's Entry wraps in quadratic time, breaks lines before 、,
// and repaints the whole window for as long as its cursor blinks.
package editor

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"golang.org/x/text/width"

	"hinomi/internal/render/glyphs"
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/toolkit/draw"
)

const undoDepth = 200

// Editor holds a text with its cursor, selection and undo history. The zero value is an empty one-line field.
type Editor struct {
	Multiline bool
	Limit     int // in characters; typing past it calls OnFull and changes nothing
	OnChange  func()
	OnFull    func()
	// Mask returns the bytes of a secret, which show as stars and cannot be copied.
	Mask func(text string) (from, to int)

	state
	undo, redo []state
	last       edit // zero once the cursor has moved

	set    draw.Paragraph
	setFor layoutKey
	scroll draw.Scroll
	follow bool // scroll to the cursor at the next draw
}

type state struct {
	text     string
	selected draw.Range // To is the cursor
}

// MaskAll is the Mask of a field that is all secret.
func MaskAll(text string) (from, to int) { return 0, len(text) }

// shown has the same byte offsets as the text.
func (e *Editor) shown() string {
	if e.Mask == nil {
		return e.text
	}
	from, to := e.Mask(e.text)
	return e.text[:from] + strings.Repeat("*", to-from) + e.text[to:]
}

// Text returns the text.
func (e *Editor) Text() string { return e.text }

// Selected returns the text that is selected.
func (e *Editor) Selected() string {
	start, end := e.selected.Ordered()
	return e.text[start:end]
}

// Reset replaces the text and forgets its history, without calling OnChange.
func (e *Editor) Reset(text string) {
	e.state = state{text, draw.Range{From: len(text), To: len(text)}}
	e.undo = nil
	e.redo = nil
	e.last = edit{}
	e.follow = true
}

// Type replaces the selection with text.
func (e *Editor) Type(text string) {
	text = e.clean(text)
	length := utf8.RuneCountInString(e.text) - utf8.RuneCountInString(e.Selected()) + utf8.RuneCountInString(text)
	if e.Limit > 0 && length > e.Limit && text != "" {
		if e.OnFull != nil {
			e.OnFull()
		}
		return
	}
	var change edit
	if utf8.RuneCountInString(text) == 1 {
		change.typed, _ = utf8.DecodeRuneInString(text)
	}
	e.replace(e.selected, text, change)
}

func (e *Editor) replace(stretch draw.Range, text string, change edit) {
	start, end := stretch.Ordered()
	if text == "" && start == end {
		return
	}
	change.at = time.Now()
	if !change.continues(e.last) {
		e.undo = append(e.undo[max(0, len(e.undo)-undoDepth):], e.state)
	}
	e.redo = nil
	e.become(state{e.text[:start] + text + e.text[end:], draw.Range{From: start + len(text), To: start + len(text)}})
	change.at = time.Now() // however long OnChange took
	e.last = change
}

// clean drops control characters and ruby marks, which could not be seen or deleted.
func (e *Editor) clean(text string) string {
	if e.Mask != nil {
		text = width.Fold.String(text) // secrets are ASCII, and an input method may be on
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' && e.Multiline:
			return r
		case r == '\n' || r == '\t':
			return ' '
		case unicode.IsControl(r) || r >= '\ufff9' && r <= '\ufffb':
			return -1
		}
		return r
	}, text)
}

func (e *Editor) become(next state) {
	e.state = next
	e.last = edit{}
	e.follow = true
	if e.OnChange != nil {
		e.OnChange()
	}
}

// Press implements draw.Typist.
func (e *Editor) Press(key draw.Key) bool {
	switch key {
	case "Enter", "Shift+Enter":
		if e.Multiline {
			e.Type("\n")
		}
	case "BackSpace", "Shift+BackSpace":
		e.erase(e.previous(), edit{erased: true})
	case "Delete":
		e.erase(e.next(), edit{erased: true})
	case keys.EraseWord:
		e.erase(e.previousWord(), edit{})
	case keys.DeleteWord:
		e.erase(e.nextWord(), edit{})
	case "Ctrl+A":
		e.selected, e.last = draw.Range{To: len(e.text)}, edit{}
	case "Ctrl+C", "Ctrl+X":
		if e.Selected() != "" && e.Mask == nil {
			fyne.CurrentApp().Clipboard().SetContent(e.Selected())
		}
		if key == "Ctrl+X" {
			e.Type("")
		}
	case keys.Undo:
		e.step(&e.undo, &e.redo)
	case keys.Redo, "Ctrl+Shift+Z":
		e.step(&e.redo, &e.undo)
	default:
		return e.move(key)
	}
	return true
}

// erase deletes the selection or, if there is none, from the cursor to an offset.
func (e *Editor) erase(to int, change edit) {
	if e.selected.From != e.selected.To {
		e.replace(e.selected, "", edit{})
		return
	}
	e.replace(draw.Range{From: to, To: e.selected.To}, "", change)
}

func (e *Editor) step(from, to *[]state) {
	if last := len(*from) - 1; last >= 0 {
		next := (*from)[last]
		*from, *to = (*from)[:last], append(*to, e.state)
		e.become(next)
	}
}

func (e *Editor) move(key draw.Key) bool {
	name := strings.Replace(string(key), "Shift+", "", 1)
	extend := name != string(key)
	start, end := e.selected.Ordered()
	var to int
	switch {
	case name == "←" && (extend || start == end):
		to = e.previous()
	case name == "←":
		to = start
	case name == "→" && (extend || start == end):
		to = e.next()
	case name == "→":
		to = end
	case name == string(keys.WordLeft):
		to = e.previousWord()
	case name == string(keys.WordRight):
		to = e.nextWord()
	case name == "Ctrl+Home":
	case name == "Ctrl+End":
		to = len(e.text)
	case name == "↑", name == "↓", name == "Home", name == "End":
		to = e.byLine(name)
	default:
		return false
	}
	e.selected.To = to
	e.last = edit{}
	e.follow = true
	if !extend {
		e.selected.From = to
	}
	return true
}

func (e *Editor) byLine(name string) int {
	if e.set.Block == nil || e.set.Text != e.shown() {
		return e.selected.To
	}
	index := e.set.LineOf(e.selected.To)
	line := e.set.Lines[index]
	switch {
	case name == "↑" && index > 0:
		return e.set.Offset(e.set.Lines[index-1], e.set.X(line, e.selected.To))
	case name == "↓" && index+1 < len(e.set.Lines):
		return e.set.Offset(e.set.Lines[index+1], e.set.X(line, e.selected.To))
	case name == "↑" || name == "Home":
		return line.Start
	}
	return line.End
}

func (e *Editor) previous() (offset int) {
	for start := range glyphs.Clusters(e.text[:e.selected.To]) {
		offset = start
	}
	return offset
}

func (e *Editor) next() int {
	for _, cluster := range glyphs.Clusters(e.text[e.selected.To:]) {
		return e.selected.To + len(cluster)
	}
	return len(e.text)
}
