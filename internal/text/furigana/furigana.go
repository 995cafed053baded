// Package furigana puts ruby over free text, offline.
package furigana

import (
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// Reader knows readings. It is safe for concurrent use, and only Load and Split wait for its dictionary.
type Reader struct {
	dictionary atomic.Pointer[dictionary]
	wanted     atomic.Bool
}

// Words that the dictionary misreads in an emergency call.
var corrections = func() (words []wire.Span) {
	for pair := range slices.Chunk(strings.Fields(`一人 ひとり 1人 ひとり １人 ひとり 二人 ふたり 2人 ふたり ２人 ふたり
		何階 なんかい 何人 なんにん 何歳 なんさい 何分 なんぷん 何時 なんじ 何で なんで 開いて あいて 他の ほかの 他に ほかに
		お腹 おなか 上の階 うえのかい 下の階 したのかい の方は のかたは 辛い つらい 行って いって 額 ひたい 温め あたため`), 2) {
		words = append(words, wire.Span{Base: pair[0], Reading: pair[1]})
	}
	return words
}()

// Annotate returns text with ruby. A word in known gets its reading from there, or none if that is
// empty; where two fit, the longer wins, and then the earlier. With auto, the rest is looked up.
func (r *Reader) Annotate(text string, known []wire.Span, auto bool) string {
	text = wire.WithoutRuby(text)
	var looked map[int]wire.Span // by offset
	if auto {
		known = slices.Concat(known, corrections)
		looked = r.dictionary.Load().words(text)
	}
	var spans []wire.Span
	for offset := 0; offset < len(text); {
		word, found := knownAt(text, offset, known)
		if !found {
			word = looked[offset]
			for inner := range word.Base {
				if _, overlaps := knownAt(text, offset+inner, known); overlaps {
					word = r.dictionary.Load().words(word.Base[:inner])[0]
					break
				}
			}
			// The rest of a word that a known one has cut into.
			if first, _ := utf8.DecodeRuneInString(text[offset:]); word.Base == "" && auto && textfold.IsKanji(first) {
				word = r.dictionary.Load().words(string(first))[0]
			}
		}
		if word.Base == "" {
			_, size := utf8.DecodeRuneInString(text[offset:])
			word = wire.Span{Base: text[offset : offset+size]}
		}
		spans = append(spans, Align(word)...)
		offset += len(word.Base)
	}
	return wire.FormatRuby(spans)
}

func knownAt(text string, offset int, known []wire.Span) (best wire.Span, found bool) {
	before, _ := utf8.DecodeLastRuneInString(text[:offset])
	for _, word := range known {
		if len(word.Base) > len(best.Base) && strings.HasPrefix(text[offset:], word.Base) {
			// 11人 does not hold ひとり.
			if first, _ := utf8.DecodeRuneInString(word.Base); !isNumeral(first) || !isNumeral(before) {
				best, found = word, true
			}
		}
	}
	return best, found
}

func isNumeral(r rune) bool {
	return r >= '0' && r <= '9' || r >= '０' && r <= '９' || strings.ContainsRune("一二三四五六七八九十百千万", r)
}

// Align leaves bare the kana that a word shares with its reading: 取(と)り出(だ)す.
func Align(word wire.Span) []wire.Span {
	const longest = 24 // characters; it bounds the search
	if word.Reading != "" && utf8.RuneCountInString(word.Base) <= longest && utf8.RuneCountInString(word.Reading) <= 2*longest {
		if spans, ok := align(word.Base, textfold.Hiragana(word.Reading), new(int)); ok {
			return spans
		}
	}
	return []wire.Span{word}
}

func align(base, reading string, steps *int) ([]wire.Span, bool) {
	const mostSteps = 2000
	*steps++
	if base == "" || *steps > mostSteps {
		return nil, base == "" && reading == ""
	}
	isKana := func(r rune) bool { return r != 'ヶ' && (textfold.HasKana(string(r)) || r == 'ー') }
	if end := runLength(base, isKana); end > 0 {
		rest, matches := strings.CutPrefix(reading, textfold.Hiragana(base[:end]))
		if !matches {
			return nil, false
		}
		spans, ok := align(base[end:], rest, steps)
		return append([]wire.Span{{Base: base[:end]}}, spans...), ok
	}
	end := runLength(base, func(r rune) bool { return !isKana(r) })
	for cut, r := range reading {
		cut += utf8.RuneLen(r)
		if spans, ok := align(base[end:], reading[cut:], steps); ok {
			return append([]wire.Span{{Base: base[:end], Reading: reading[:cut]}}, spans...), true
		}
	}
	return nil, false
}

func runLength(text string, belongs func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, belongs))
}
