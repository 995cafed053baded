package signs

import (
	"slices"
	"strings"
)

// maxFiller is how many characters may stand between a word and its denial.
const maxFiller = 24

// weigh works out which hits are affirmed and which denied. It goes backwards, as in "A or B: none" the last decides.
func (s *sentence) weigh() {
	for i := len(s.hits) - 1; i >= 0; i-- {
		h := &s.hits[i]
		switch {
		case h.is(notAfter):
			h.affirmed = true
		case s.followedBy(i, fine):
		case s.followedBy(i, notAfter), s.precededByDenial(i):
			h.denied = true
		case i+1 < len(s.hits) && !s.hits[i+1].affirmed && !s.hits[i+1].is(notAfter) && s.joinedToNext(i):
			h.denied = s.hits[i+1].denied
		default:
			h.affirmed = true
		}
	}
}

// followedBy reports whether a word of this part follows the hit, with only filler between.
func (s *sentence) followedBy(i int, part string) bool {
	h := s.hits[i]
	for j, next := range s.hits[i+1:] {
		// A whole word between them has the denial to itself, as in 息が とまらない.
		between := func(other hit) bool { return other.start >= h.end && other.end <= next.start && !s.isFiller(other) }
		if next.start-h.end > maxFiller || slices.ContainsFunc(s.hits[i+1:i+1+j], between) {
			break
		}
		if !next.is(part) || next.denied || !madeOf(s.between(h, next), s.fillers[fillerAfter]) {
			continue
		}
		// What is no filler may begin in the hit itself, as in いたくて, or end in the denial, as in できん.
		stretch := string(s.folded[h.end-1 : max(h.end, next.start+1)])
		crosses := func(word string) bool {
			return strings.Contains(stretch, word) && !strings.HasSuffix(string(s.folded[h.start:h.end]), word)
		}
		if !slices.ContainsFunc(s.fillers[notFiller], crosses) {
			return true
		}
	}
	return false
}

func (s *sentence) isFiller(h hit) bool {
	return slices.Contains(s.fillers[fillerAfter], string(s.folded[h.start:h.end]))
}

func (s *sentence) precededByDenial(i int) bool {
	h := s.hits[i]
	for j, before := range slices.Backward(s.hits[:i]) {
		if h.start-before.end > maxFiller {
			break
		}
		between := s.between(before, h)
		// A signer may put the denial first: ない 意識.
		opens := j == 0 && before.start == 0 && before.is(notAfter) && between == " "
		if opens || before.is(notBefore) && madeOf(between, s.fillers[fillerBefore]) {
			return true
		}
	}
	return false
}

func (s *sentence) joinedToNext(i int) bool {
	between := strings.TrimSpace(s.between(s.hits[i], s.hits[i+1]))
	return slices.Contains(s.fillers[and], strings.TrimLeft(between, "みさ感")) && between != "、"
}

// between returns the text from the end of one hit to the start of a later one.
func (s *sentence) between(first, second hit) string {
	return string(s.folded[first.end:max(first.end, second.start)])
}

// madeOf reports whether text is only spaces and some of these pieces.
func madeOf(text string, pieces []string) bool {
	reached := make([]bool, len(text)+1)
	reached[0] = true
	for at := range len(text) {
		if !reached[at] {
			continue
		}
		if text[at] == ' ' {
			reached[at+1] = true
		}
		for _, piece := range pieces {
			if strings.HasPrefix(text[at:], piece) {
				reached[at+len(piece)] = true
			}
		}
	}
	return reached[len(text)]
}
