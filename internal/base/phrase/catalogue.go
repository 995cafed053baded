package phrase

import (
	"cmp"
	_ "embed" // the catalogue
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

//go:embed japanese.tsv
var catalogueFile string

// pattern recognises a message that has already been put into English words.
type pattern struct {
	pieces  []string // of the English, between its values
	wording string
	size    int
}

type entries struct {
	wordings map[string]string // by canonical format
	patterns []pattern         // the longest first
}

var (
	verb        = regexp.MustCompile(`%%|%[-+#0-9.]*[a-zA-Z]`)
	placeholder = regexp.MustCompile(`\{\d\}`)
)

var catalogue = sync.OnceValue(func() entries {
	c := entries{wordings: map[string]string{}}
	for line := range strings.Lines(catalogueFile) {
		english, japanese, isEntry := strings.Cut(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "⏎", "\n"), "\t")
		if !isEntry {
			continue
		}
		c.wordings[english] = japanese
		if pieces := placeholder.Split(english, -1); len(pieces) > 1 {
			c.patterns = append(c.patterns, pattern{pieces, japanese, len(strings.Join(pieces, ""))})
		}
	}
	slices.SortStableFunc(c.patterns, func(a, b pattern) int { return cmp.Compare(b.size, a.size) })
	return c
})

func verbs(format string) []string {
	return slices.DeleteFunc(verb.FindAllString(format, -1), func(found string) bool { return found == "%%" })
}

// canonical writes a format's verbs as the catalogue does: {1}, {2} and so on.
func canonical(format string) string {
	count := 0
	return verb.ReplaceAllStringFunc(format, func(found string) string {
		if found == "%%" {
			return "%"
		}
		count++
		return "{" + strconv.Itoa(count) + "}"
	})
}

func fill(wording string, values []string) string {
	return placeholder.ReplaceAllStringFunc(wording, func(found string) string {
		if index := int(found[1] - '1'); index >= 0 && index < len(values) {
			return values[index]
		}
		return found
	})
}

// Translate words a message of which only the English text is left: one from the journal, a
// library or a command's help. Any part that the catalogue does not know stays as it is.
func Translate(text string) string {
	const longest = 4000
	if wording, known := catalogue().wordings[text]; known || len(text) > longest || !strings.Contains(text, " ") {
		return cmp.Or(wording, text)
	}
	if first, rest, found := strings.Cut(text, "\n"); found {
		return Translate(first) + "\n" + Translate(rest)
	}
	if first, rest, found := strings.Cut(text, "  "); found { // as words.Join sets things side by side
		return Translate(first) + "  " + Translate(rest)
	}
	if first, rest, found := strings.Cut(text, ": "); found && dividesExactly(first, rest) {
		return translateValue(first) + ": " + Translate(rest)
	}
	for _, p := range catalogue().patterns {
		if values, matches := p.match(text); matches {
			for i, value := range values {
				values[i] = translateValue(value)
			}
			return fill(p.wording, values)
		}
	}
	for _, divider := range []string{": ", "; ", ", "} {
		if first, rest, found := strings.Cut(text, divider); found {
			return translateValue(first) + divider + translateValue(rest)
		}
	}
	return text
}

// dividesExactly reports whether a text is a whole message with its cause, or a name with a whole message. No pattern fits it better.
func dividesExactly(first, rest string) bool {
	if strings.Contains(first, " ") {
		return catalogue().wordings[first] != ""
	}
	return strings.ContainsAny(first, "./\\") && catalogue().wordings[rest] != ""
}

// translateValue leaves a single word alone, as it is likelier to be a key or a file's name than a message.
func translateValue(text string) string {
	if !strings.Contains(text, " ") {
		return text
	}
	return Translate(text)
}

// match lets a value at the start be no chain of causes, which Translate divides first.
func (p pattern) match(text string) (values []string, matches bool) {
	last := len(p.pieces) - 1
	rest, starts := strings.CutPrefix(text, p.pieces[0])
	rest, ends := strings.CutSuffix(rest, p.pieces[last])
	if !starts || !ends {
		return nil, false
	}
	for _, piece := range p.pieces[1:last] {
		value, after, found := strings.Cut(rest, piece)
		if !found {
			return nil, false
		}
		values = append(values, value)
		rest = after
	}
	values = append(values, rest)
	const fewLetters = 16 // which, between two values, would fit many a sentence
	switch {
	case p.pieces[0] != "":
		return values, true
	case p.size < fewLetters:
		return values, !strings.Contains(values[0], " ") && !strings.HasSuffix(values[0], ":")
	}
	return values, !strings.Contains(values[0]+" ", ": ")
}
