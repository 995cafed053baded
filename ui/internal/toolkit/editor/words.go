package editor

import (
	"slices"
	"time"
	"unicode"
	"unicode/utf8"

	"hinomi/internal/render/glyphs"
)

// class is what the characters of one word have in common. Japanese has no spaces, so a word ends where the script changes.
type class int

const (
	space class = iota
	lineBreak
	mark
	kanji
	hiragana
	katakana
	letter
)

func classOf(cluster string, before class) class {
	switch r, _ := utf8.DecodeRuneInString(cluster); {
	case r == '\n':
		return lineBreak
	case unicode.IsSpace(r):
		return space
	case r == 'ー' && before == hiragana, unicode.Is(unicode.Hiragana, r):
		return hiragana
	case r == 'ー', unicode.Is(unicode.Katakana, r):
		return katakana
	case unicode.Is(unicode.Han, r):
		return kanji
	case unicode.IsLetter(r), unicode.IsDigit(r), r == '\'' && before == letter:
		return letter
	}
	return mark
}

// wordStarts returns the offsets at which words begin, with both ends of text.
func wordStarts(text string) []int {
	starts, before := []int{0}, space
	for offset, cluster := range glyphs.Clusters(text) {
		current := classOf(cluster, before)
		if offset > 0 && current != space && (current != before || current == lineBreak) {
			starts = append(starts, offset)
		}
		before = current
	}
	return append(starts, len(text))
}

func (e *Editor) previousWord() int {
	starts := wordStarts(e.shown())
	index, _ := slices.BinarySearch(starts, e.selected.To)
	return starts[max(0, index-1)]
}

func (e *Editor) nextWord() int {
	starts := wordStarts(e.shown())
	index, _ := slices.BinarySearch(starts, e.selected.To+1)
	return starts[min(index, len(starts)-1)]
}

// commitGap is the longest between two characters that an input method has confirmed together.
const commitGap = 150 * time.Millisecond

// edit is a change to the text, as far as undo needs to know it.
type edit struct {
	typed  rune // if it was one character
	erased bool // it took one character away
	at     time.Time
}

// continues reports whether undo takes e back together with the edit before it. A step is a word
// with the spaces after it, one confirmed conversion, or a row of deletions.
func (e edit) continues(before edit) bool {
	switch {
	case e.typed == 0 || before.typed == 0:
		return e.erased && before.erased
	case e.typed >= utf8.RuneSelf || before.typed >= utf8.RuneSelf:
		return e.at.Sub(before.at) < commitGap
	}
	return e.typed == ' ' || !unicode.IsSpace(before.typed) && e.typed != '\n'
}
