// Package textfold makes Japanese text comparable, however it was typed.
package textfold

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Fold evens out width, letter case and the two kinds of kana.
func Fold(text string) string { return Hiragana(strings.ToLower(norm.NFKC.String(text))) }

// Code evens out width, letter case and stray spaces in an identifier or a fixed word. Kana keep their kind.
func Code(text string) string { return strings.ToLower(strings.TrimSpace(width.Fold.String(text))) }

// Bare is Fold without spaces and punctuation. It keeps a question mark, which changes the meaning.
func Bare(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '?' && (unicode.IsSpace(r) || unicode.IsPunct(r)) {
			return -1
		}
		return r
	}, Fold(text))
}

// Hiragana turns full-width katakana into hiragana.
func Hiragana(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'ァ' && r <= 'ヶ' {
			return r - 'ァ' + 'ぁ'
		}
		return r
	}, text)
}

// IsKanji reports whether r can take a reading.
func IsKanji(r rune) bool { return unicode.Is(unicode.Han, r) || r == '〆' || r == 'ヶ' }

// HasKana reports whether text is Japanese, as against Chinese or anything else.
func HasKana(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, unicode.Hiragana, unicode.Katakana) })
}

// OneLine joins the lines of text, and cuts it to at most limit characters.
func OneLine(text string, limit int) string {
	var runes []rune
	broken := false
	for _, r := range text {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			broken = len(runes) > 0
			continue
		}
		if broken {
			runes, broken = append(runes, ' '), false
		}
		runes = append(runes, r)
		if len(runes) > limit { // the rest may be long, and is not read
			return string(runes[:limit-1]) + "…"
		}
	}
	return string(runes)
}

// HoldsAny reports whether text holds any of words.
func HoldsAny(text string, words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}
