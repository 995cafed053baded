package wire

import (
	"reflect"
	"strings"
	"testing"
)

var marks = strings.NewReplacer("[", rubyAnchor, "|", rubySeparator, "]", rubyTerminator)

func TestParseRuby(t *testing.T) {
	for text, want := range map[string][]Span{
		"":              nil,
		"はい":            {{"はい", ""}},
		"[息|いき]は[苦|くる]": {{"息", "いき"}, {"は", ""}, {"苦", "くる"}},
		"[息|いき":         {{"息いき", ""}},
		"息|いき]は":        {{"息いきは", ""}},
		"[息]は":          {{"息は", ""}},
		"[|いき]":         {{"いき", ""}},
		"[胸[息|いき]]":     {{"胸", ""}, {"息", "いき"}},
		"[息|い|き]":       {{"息", "いき"}},
	} {
		if got := ParseRuby(marks.Replace(text)); !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestWithoutRubyKeepsTheBase(t *testing.T) {
	if got := WithoutRuby(marks.Replace("[息|いき]は[苦|くる]しい")); got != "息は苦しい" {
		t.Errorf("got %q", got)
	}
}

func FuzzRuby(f *testing.F) {
	for _, seed := range []string{"[息|いき]は", "[[|]]|", "a[b|c"} {
		f.Add(marks.Replace(seed))
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.ToValidUTF8(text, "?")
		spans := ParseRuby(text)
		var all strings.Builder
		for _, span := range spans {
			all.WriteString(span.Base + span.Reading)
		}
		if all.String() != stripMarks(text) {
			t.Fatalf("%q lost text: %q", text, spans)
		}
		if again := ParseRuby(FormatRuby(spans)); !reflect.DeepEqual(again, spans) {
			t.Fatalf("%q became %q", spans, again)
		}
	})
}
