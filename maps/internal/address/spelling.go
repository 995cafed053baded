// Package address reads Japanese addresses as people type them.
package address

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"hinomi/internal/text/textfold"
)

// Text is some text in the one spelling in which addresses are compared. Each number ends in a
// dash, so 七丁目3番1号, 7の3の1 and ７－３－１ are all 7-3-1-.
type Text struct {
	typed []rune
	runes []rune
	marks []mark // one for each of runes
}

type mark struct {
	start, end int  // in typed
	chome      bool // the dash stands for 丁目
	unit       bool // it stands for a word, such as 丁目 or 番地
}

// Key returns a name in the spelling of Text.
func Key(name string) string { return string(Spell(name).runes) }

var (
	// sameLetters are spellings that differ from one map or typist to the next.
	sameLetters = strings.NewReplacer("ゖ", "け", "ゕ", "け", "が", "け", "之", "の", "づ", "ず", "ぢ", "じ", "っ", "つ")
	units       = strings.Fields("丁目 ちょうめ 番地 ばんち 丁 番 号")
)

const kanjiDigits = "〇一二三四五六七八九"

func isDigit(r rune) bool { return r >= '0' && r <= '9' }
func isDash(r rune) bool {
	return unicode.Is(unicode.Pd, r) || strings.ContainsRune("ー−─━の", r)
}

func isNumeral(r rune) bool { return strings.ContainsRune(kanjiDigits+"十百千", r) }

// speller walks through the folded text, which has a character for each that was typed.
type speller struct {
	Text
	folded []rune
	at     int
}

// Spell evens out width, case, kana, variant kanji, numbers, spaces and 大字.
func Spell(text string) Text {
	text = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Variation_Selector, unicode.Cf) {
			return -1
		}
		return r
	}, norm.NFKC.String(text))
	folded := sameLetters.Replace(textfold.UsualKanji(textfold.Hiragana(strings.Map(unicode.ToLower, text))))
	s := speller{Text: Text{typed: []rune(text)}, folded: []rune(folded)}
	for s.at < len(s.folded) {
		switch r := s.folded[s.at]; {
		case isDigit(r), isNumeral(r) && s.countsSomething():
			s.number()
		case s.skip("大字"), s.skip("字"), s.skip("・"), s.skip(" "), s.skip("\t"):
		default:
			s.runes = append(s.runes, r)
			s.marks = append(s.marks, mark{start: s.at, end: s.at + 1})
			s.at++
		}
	}
	return s.Text
}

func (s *speller) peek(at int) rune {
	if at < len(s.folded) {
		return s.folded[at]
	}
	return 0
}

func (s *speller) skip(word string) bool {
	end := s.at
	for _, r := range word {
		if s.peek(end) != r {
			return false
		}
		end++
	}
	s.at = end
	return true
}

// countsSomething tells the numerals of 七丁目 and 七の三 from those of 四谷 and 三ノ輪.
func (s *speller) countsSomething() bool {
	end := s.at
	for isNumeral(s.peek(end)) {
		end++
	}
	next := s.peek(end)
	afterNumber := len(s.runes) > 0 && s.runes[len(s.runes)-1] == '-'
	startsNumber := isDigit(s.peek(end+1)) || isNumeral(s.peek(end+1))
	return strings.ContainsRune("丁番号条線", next) || isDash(next) && startsNumber || afterNumber && (next == 0 || next == ' ' || next == 'で')
}

// number takes a number, and whatever divides it from the next one.
func (s *speller) number() {
	start := s.at
	inKanji := isNumeral(s.folded[start])
	for inKanji && isNumeral(s.peek(s.at)) || !inKanji && isDigit(s.peek(s.at)) {
		s.at++
	}
	digits := string(s.folded[start:s.at])
	if inKanji {
		digits = strconv.Itoa(kanjiValue(digits))
	}
	if trimmed := strings.TrimLeft(digits, "0"); trimmed != "" {
		digits = trimmed
	}
	for _, digit := range digits {
		s.runes = append(s.runes, digit)
		s.marks = append(s.marks, mark{start: start, end: s.at})
	}
	dash := mark{start: s.at}
	for _, unit := range units {
		if !dash.unit && s.skip(unit) {
			dash.unit, dash.chome = true, !strings.ContainsAny(unit, "番号ば")
		}
	}
	dash.end = s.at
	s.runes = append(s.runes, '-')
	s.marks = append(s.marks, dash)
	s.skipDivider(inKanji)
}

// skipDivider leaves a dash or の that no number follows. 一 is often typed for a dash.
func (s *speller) skipDivider(afterKanji bool) {
	end := s.at
	for s.peek(end) == ' ' {
		end++
	}
	if !isDash(s.peek(end)) && (afterKanji || s.peek(end) != '一' || !isDigit(s.peek(end+1))) {
		return
	}
	end++
	for s.peek(end) == ' ' {
		end++
	}
	if isDigit(s.peek(end)) || isNumeral(s.peek(end)) {
		s.at = end
	}
}

// kanjiValue reads both 二百五 and 二〇五.
func kanjiValue(text string) int {
	total, digits := 0, 0
	for _, r := range text {
		if power := strings.IndexRune("十百千", r); power >= 0 {
			total += max(1, digits) * []int{10, 100, 1000}[power/len("十")]
			digits = 0
		} else {
			digits = digits%100_000*10 + strings.IndexRune(kanjiDigits, r)/len("一")
		}
	}
	return total + digits
}
