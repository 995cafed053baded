package signs

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"hinomi/internal/text/furigana"
	"hinomi/internal/text/textfold"
)

// Splitter cuts Japanese into words, as furigana.Reader.Split does. It may return none.
type Splitter func(text string) []furigana.Word

// sentence is one sentence of a message, with the words of the vocabulary that stand in it.
type sentence struct {
	*Vocabulary
	typed  []rune // with width evened out, for quoting
	folded []rune // character for character the same
	hits   []hit  // by their start
}

// hit is a word of the vocabulary, from one character of a sentence up to another.
type hit struct {
	start, end       int
	parts            []string
	affirmed, denied bool // neither, if it is said to be fine
}

func (h hit) is(part string) bool { return slices.Contains(h.parts, part) }

// fold evens out width, letter case, kana and accents.
func fold(text string) string { return strings.Map(foldRune, norm.NFKC.String(text)) }

func foldRune(r rune) rune {
	r = unicode.ToLower(r)
	switch {
	case r == 'đ':
		return 'd'
	case r == '’':
		return '\''
	case r == '〜', r == '~':
		return 'ー'
	case unicode.IsSpace(r):
		return ' '
	case r >= utf8.RuneSelf && unicode.Is(unicode.Latin, r):
		return []rune(norm.NFD.String(string(r)))[0]
	}
	return []rune(textfold.Hiragana(string(r)))[0]
}

func isLatin(r rune) bool { return r >= 'a' && r <= 'z' }

func isKana(r rune) bool { return unicode.Is(unicode.Hiragana, r) || r == 'ー' }

func allKana(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !isKana(r) })
}

func (v *Vocabulary) read(text string, split Splitter) *sentence {
	s := &sentence{Vocabulary: v, typed: []rune(text), folded: []rune(strings.Map(foldRune, text))}
	var words []furigana.Word
	if textfold.HasKana(text) || strings.ContainsFunc(text, textfold.IsKanji) {
		words = split(text)
	}
	starts := []int{0} // of each word, and the end of the last
	for _, w := range words {
		starts = append(starts, starts[len(starts)-1]+utf8.RuneCountInString(w.Surface))
	}
	if starts[len(starts)-1] != len(s.folded) {
		words, starts = nil, nil
	}
	s.findSpelt(starts)
	for i := range words {
		s.findLemma(words[i], starts[i], starts[i+1])
		s.findByReading(words[i:], starts[i:])
	}
	s.dropInner()
	s.weigh()
	return s
}

// findSpelt finds the words that stand as they are spelt. starts says where the dictionary's words begin.
func (s *sentence) findSpelt(starts []int) {
	for start, first := range s.folded {
		for _, w := range s.byFirst[first] {
			end, found := s.after(start, w.text)
			for found && w.prefix && end < len(s.folded) && isLatin(s.folded[end]) {
				end++
			}
			if found && s.standsApart(w, start, end, starts) {
				s.hits = append(s.hits, hit{start: start, end: end, parts: w.parts})
			}
		}
	}
}

// after returns where text ends, if it stands at start.
func (s *sentence) after(start int, text string) (end int, found bool) {
	end = start
	for _, r := range text {
		if end >= len(s.folded) || s.folded[end] != r {
			return end, false
		}
		end++
	}
	return end, true
}

// standsApart keeps a Latin word, or one of only two kana, from being found in the middle of another.
func (s *sentence) standsApart(w *word, start, end int, starts []int) bool {
	before, next := ' ', ' '
	if start > 0 {
		before = s.folded[start-1]
	}
	if end < len(s.folded) {
		next = s.folded[end]
	}
	if isLatin(s.folded[start]) {
		return !isLatin(before) && !isLatin(next)
	}
	if end-start > 2 || !allKana(w.text) || slices.Contains(w.parts, notAfter) {
		return true
	}
	follows := slices.ContainsFunc(s.hits, func(h hit) bool { return h.end == start })
	return !isKana(before) || follows || strings.ContainsRune("がはをのにでもらてく", before) || slices.Contains(starts, start)
}

func (s *sentence) findLemma(token furigana.Word, start, end int) {
	lemma := fold(token.Lemma)
	first, _ := utf8.DecodeRuneInString(lemma)
	for _, w := range s.byFirst[first] {
		if w.text == lemma && !slices.Contains(w.parts, ignore) && !slices.Contains(w.parts, fine) {
			s.hits = append(s.hits, hit{start: start, end: end, parts: w.parts})
		}
	}
}

// findByReading finds the kana words that begin with the first token and were turned into the wrong kanji, as 行き for いき.
func (s *sentence) findByReading(tokens []furigana.Word, starts []int) {
	if !strings.ContainsFunc(tokens[0].Surface, textfold.IsKanji) || slices.ContainsFunc(s.hits, func(h hit) bool { return h.start == starts[0] }) {
		return
	}
	var reading string
	for i, token := range tokens[:min(len(tokens), 3)] {
		before := reading
		reading += cmp.Or(token.Reading, fold(token.Surface))
		first, _ := utf8.DecodeRuneInString(reading)
		for _, w := range s.byFirst[first] {
			rest, continues := strings.CutPrefix(w.text, before)
			switch {
			case slices.Contains(w.parts, notAfter), slices.Contains(w.parts, subjects) && len(w.parts) == 1:
			case w.text == reading, continues && endsInOkurigana(token, rest):
				s.hits = append(s.hits, hit{start: starts[0], end: starts[i+1], parts: w.parts})
			case i > 0 && continues && rest != "" && strings.HasPrefix(fold(token.Surface), rest):
				s.hits = append(s.hits, hit{start: starts[0], end: starts[i] + utf8.RuneCountInString(rest), parts: w.parts})
			}
		}
	}
}

// endsInOkurigana reports whether kana are the reading of a token's kanji and some of the kana after them, as とま is of 泊まっ.
func endsInOkurigana(token furigana.Word, kana string) bool {
	surface := fold(token.Surface)
	okurigana := surface[len(strings.TrimRightFunc(surface, isKana)):]
	return okurigana != surface && strings.HasPrefix(token.Reading, kana) && len(kana) >= len(token.Reading)-len(okurigana) &&
		utf8.RuneCountInString(kana) > 1
}

// dropInner drops each hit that lies inside a longer one, and sorts the rest. A stem is not hidden by itself with one more kana.
func (s *sentence) dropInner() {
	slices.SortStableFunc(s.hits, func(a, b hit) int { return cmp.Or(a.start-b.start, b.end-a.end) })
	var kept []hit
	for _, h := range s.hits {
		last := len(kept) - 1
		switch {
		case last < 0 || h.end > kept[last].end:
			kept = append(kept, h)
		case h.start == kept[last].start && (h.end == kept[last].end || s.isStemOf(h, kept[last])):
			kept[last].parts = slices.Concat(kept[last].parts, h.parts)
		}
	}
	s.hits = kept
}

func (s *sentence) isStemOf(inner, outer hit) bool {
	return inner.end+1 == outer.end && isKana(s.folded[inner.end]) && !outer.is(ignore) && !inner.is(notAfter)
}
