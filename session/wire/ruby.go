package wire

import "strings"

// The interlinear annotation characters (5.8).
const (
	rubyAnchor     = "\ufff9"
	rubySeparator  = "\ufffa"
	rubyTerminator = "\ufffb"
)

// Span is a stretch of text, with the reading that stands above it if it has one.
type Span struct {
	Base    string `json:"base"`
	Reading string `json:"reading,omitempty"`
}

// ParseRuby splits text into spans in linear time. Where the marks do not pair up, they are
// dropped and all the text between them is kept as base text.
func ParseRuby(text string) []Span {
	var spans []Span
	var plain strings.Builder
	flush := func() {
		if plain.Len() > 0 {
			spans = append(spans, Span{Base: plain.String()})
			plain.Reset()
		}
	}
	anchored := false
	for piece := range strings.SplitSeq(text, rubyAnchor) {
		annotation, rest, terminated := strings.Cut(piece, rubyTerminator)
		base, reading, _ := strings.Cut(annotation, rubySeparator)
		reading = stripMarks(reading)
		if anchored && terminated && base != "" && reading != "" {
			flush()
			spans = append(spans, Span{base, reading})
			piece = rest
		}
		plain.WriteString(stripMarks(piece))
		anchored = true
	}
	flush()
	return spans
}

// FormatRuby is the reverse of ParseRuby. Marks inside a span are dropped.
func FormatRuby(spans []Span) string {
	var text strings.Builder
	for _, span := range spans {
		base := stripMarks(span.Base)
		reading := stripMarks(span.Reading)
		if base == "" || reading == "" {
			text.WriteString(base)
		} else {
			text.WriteString(rubyAnchor + base + rubySeparator + reading + rubyTerminator)
		}
	}
	return text.String()
}

// WithoutRuby returns the base text alone.
func WithoutRuby(text string) string {
	var plain strings.Builder
	for _, span := range ParseRuby(text) {
		plain.WriteString(span.Base)
	}
	return plain.String()
}

func stripMarks(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '\ufff9' && r <= '\ufffb' {
			return -1
		}
		return r
	}, text)
}
