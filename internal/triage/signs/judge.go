package signs

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	// A longer sentence is judged in overlapping pieces, so that the work grows only as the text does.
	maxSentence = 200 // characters
	overlap     = 50
	// The parts of a pattern stand at most this far apart, where a Latin letter counts 1 and any other character 3.
	maxGap   = 42
	maxQuote = 40
)

// Find returns the danger signs in a message, in the vocabulary's order, each with the words that show it.
func (v *Vocabulary) Find(message string, split Splitter) (found []session.Finding) {
	quotes := make([]string, len(v.signs))
	for _, text := range sentences(message) {
		s := v.read(text, split)
		for i, each := range v.signs {
			if quotes[i] == "" {
				quotes[i] = s.quoteFor(each)
			}
		}
	}
	for i, each := range v.signs {
		if quotes[i] != "" {
			found = append(found, session.Finding{
				Key: "typed_" + each.id, Value: each.id, Label: each.label, Words: session.Wording{Japanese: quotes[i]},
				Danger: true, Critical: each.critical, Typed: true,
			})
		}
	}
	return found
}

func sentences(message string) (all []string) {
	ends := func(r rune) bool { return strings.ContainsRune("。!;\n", r) }
	text := strings.ReplaceAll(norm.NFKC.String(wire.WithoutRuby(message)), ". ", "\n")
	for each := range strings.FieldsFuncSeq(text, ends) {
		runes := []rune(strings.Join(strings.Fields(each), " "))
		for len(runes) > maxSentence {
			all = append(all, string(runes[:maxSentence]))
			runes = runes[maxSentence-overlap:]
		}
		all = append(all, string(runes))
	}
	return all
}

// quoteFor returns the words in which a sign is found, or "".
func (s *sentence) quoteFor(wanted sign) string {
	for _, p := range wanted.patterns {
		excluded := func(h hit) bool { return !h.denied && slices.ContainsFunc(p.unless, h.is) }
		if slices.ContainsFunc(s.hits, excluded) {
			continue
		}
		if chosen := s.match(p.terms, nil); chosen != nil {
			return s.quote(s.hits[slices.Min(chosen)], s.hits[slices.Max(chosen)])
		}
	}
	return ""
}

// match finds a hit for each term, each near one of those chosen before, and returns their indexes or nil.
func (s *sentence) match(terms []term, chosen []int) []int {
	if len(terms) == 0 {
		return chosen
	}
	for i, h := range s.hits {
		fits := h.is(terms[0].part) && (terms[0].denied && h.denied || !terms[0].denied && h.affirmed)
		if !fits || slices.Contains(chosen, i) {
			continue
		}
		near := func(other int) bool { return s.belongTogether(min(i, other), max(i, other), i < other) }
		if len(chosen) > 0 && !slices.ContainsFunc(chosen, near) {
			continue
		}
		if all := s.match(terms[1:], append(slices.Clip(chosen), i)); all != nil {
			return all
		}
	}
	return nil
}

// belongTogether reports whether two hits speak of one thing. reversed says that the complaint comes before its subject.
func (s *sentence) belongTogether(first, second int, reversed bool) bool {
	between := s.between(s.hits[first], s.hits[second])
	if len(between) > maxGap {
		return false
	}
	// In 頭が痛い 胸… the pain is the head's.
	if reversed && first > 0 && s.hits[first-1].is(subjects) && strings.Trim(s.between(s.hits[first-1], s.hits[first]), "がはのも ") == "" {
		return false
	}
	joined := slices.ContainsFunc(s.fillers[and], func(word string) bool { return strings.HasPrefix(strings.TrimSpace(between), word) })
	return !slices.ContainsFunc(s.hits[first+1:second], func(h hit) bool { return h.is(fine) || h.is(subjects) && !joined })
}

// quote returns a short sentence whole, and of a long one the words from one hit to another, with their denial or ending.
func (s *sentence) quote(first, last hit) string {
	const margin = 8
	if len(s.typed) <= maxQuote/2 {
		return string(s.typed)
	}
	start, end := first.start, min(len(s.typed), last.end+margin)
	if first.denied {
		start = max(0, start-margin)
	}
	for start > 0 && isLatin(s.folded[start-1]) {
		start--
	}
	for end < len(s.typed) && isLatin(s.folded[end]) {
		end++
	}
	text := strings.TrimSpace(string(s.typed[start:end]))
	if start > 0 {
		text = "…" + text
	}
	if end < len(s.typed) {
		text += "…"
	}
	return textfold.OneLine(text, maxQuote+maxGap)
}

// Label names the sign with this identifier. One that the vocabulary lacks is named by the identifier.
func (v *Vocabulary) Label(id string) session.Wording {
	if index := slices.IndexFunc(v.signs, func(s sign) bool { return s.id == id }); index >= 0 {
		return v.signs[index].label
	}
	return session.Wording{Japanese: id}
}
