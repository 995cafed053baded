// Package compose turns a draft into the text and options of a message.
package compose

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"hinomi/session/wire"
	"hinomi/storage"
)

// Message returns the draft as it goes on the wire.
func Message(draft storage.Draft) (text string, options []string) {
	for _, option := range draft.Options {
		options = append(options, withRuby(option, draft.Readings))
	}
	return withRuby(strings.TrimSpace(draft.Text), draft.Readings), options
}

// withRuby puts each reading over its word wherever that stands. The longest word wins.
func withRuby(text string, readings []wire.Span) string {
	var spans []wire.Span
	for text != "" {
		_, size := utf8.DecodeRuneInString(text)
		best := wire.Span{Base: text[:size]}
		for _, word := range readings {
			if len(word.Base) >= len(best.Base) && strings.HasPrefix(text, word.Base) {
				best = word
			}
		}
		spans, text = append(spans, overKanji(best)...), text[len(best.Base):]
	}
	return wire.FormatRuby(spans)
}

// overKanji leaves bare the kana that a word shares with its reading: 苦(くる)しい.
func overKanji(word wire.Span) []wire.Span {
	base, reading := []rune(word.Base), []rune(word.Reading)
	start, end := 0, 0
	for start < min(len(base), len(reading))-1 && base[start] == reading[start] {
		start++
	}
	for start+end < min(len(base), len(reading))-1 && base[len(base)-1-end] == reading[len(reading)-1-end] {
		end++
	}
	return []wire.Span{
		{Base: string(base[:start])},
		{Base: string(base[start : len(base)-end]), Reading: string(reading[start : len(reading)-end])},
		{Base: string(base[len(base)-end:])},
	}
}

// SetReading returns readings with word's reading replaced, or removed if it is empty.
func SetReading(readings []wire.Span, word, reading string) []wire.Span {
	word, reading = strings.TrimSpace(word), strings.TrimSpace(reading)
	readings = slices.DeleteFunc(slices.Clone(readings), func(known wire.Span) bool { return known.Base == word })
	if word != "" && reading != "" {
		readings = append(readings, wire.Span{Base: word, Reading: reading})
	}
	return readings
}

// SplitOptions reads options typed on one line. A Japanese input method gives ・ for the slash key.
func SplitOptions(line string) []string {
	var options []string
	for _, option := range strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("/／・、", r) }) {
		if option = strings.TrimFunc(option, unicode.IsSpace); option != "" && !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	return options
}
