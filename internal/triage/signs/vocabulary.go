// Package signs finds danger signs in what a caller types.
//
// A word belongs to a part, such as "breath" or "pain". A hit is a word found in a sentence, where
// it is affirmed or denied. A pattern names parts that stand near each other, and a sign has patterns.
package signs

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"hinomi/assets"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
	"hinomi/internal/base/tomlfile"
	"hinomi/internal/text/textfold"
	"hinomi/session"
)

const (
	maxFile   = 1 << 20
	maxFaults = 30
	maxTerms  = 4 // affirmed or denied, in one pattern
)

// The lists of [grammar]. Those that are looked for as words are parts too.
const (
	notAfter     = "not_after"
	notBefore    = "not_before"
	fine         = "fine"
	subjects     = "subjects"
	ignore       = "ignore"
	fillerAfter  = "filler_after"
	fillerBefore = "filler_before"
	notFiller    = "not_filler"
	and          = "and"
)

var (
	grammarParts   = []string{notAfter, notBefore, fine, subjects, ignore}
	grammarFillers = []string{fillerAfter, fillerBefore, notFiller, and}
)

// file is a vocabulary as it is written.
type file struct {
	Grammar map[string][]string `toml:"grammar"`
	Parts   map[string][]string `toml:"parts"`
	Signs   []writtenSign       `toml:"signs"`
}

type writtenSign struct {
	ID       string   `toml:"id"`
	Ja       string   `toml:"ja"`
	En       string   `toml:"en"`
	Critical bool     `toml:"critical"`
	Patterns []string `toml:"patterns"`
}

// Vocabulary is the built-in words with any that a center has added. It is never changed.
type Vocabulary struct {
	byFirst map[rune][]*word // by the first character
	parts   []string
	fillers map[string][]string // by the name of the list
	signs   []sign
}

type word struct {
	text   string // folded
	prefix bool   // it may go on in more Latin letters
	parts  []string
}

type sign struct {
	id       string
	label    session.Wording
	critical bool
	patterns []pattern
}

type pattern struct {
	terms  []term
	unless []string // parts
}

type term struct {
	part   string
	denied bool
}

// BuiltIn returns the vocabulary that comes with Hinomi.
var BuiltIn = sync.OnceValue(func() *Vocabulary {
	v, err := build("", "")
	if err != nil {
		panic(err)
	}
	return v
})

// Load adds a center's file to the built-in vocabulary. With no path, and with an error, it returns the built-in one.
func Load(path string) (*Vocabulary, error) {
	if path == "" {
		return BuiltIn(), nil
	}
	source, err := textfile.Read(path, maxFile)
	if err != nil {
		return BuiltIn(), err
	}
	v, err := build(path, strings.ReplaceAll(source, "\u00a0", " "))
	if err != nil {
		return BuiltIn(), err
	}
	return v, nil
}

func build(name, source string) (*Vocabulary, error) {
	v := &Vocabulary{byFirst: map[rune][]*word{}, fillers: map[string][]string{}}
	if err := v.add("the built-in vocabulary", assets.Signs); err != nil {
		return nil, err
	}
	return v, v.add(name, source)
}

func (v *Vocabulary) add(name, source string) error {
	var written file
	decode := tomlfile.Decode[file]
	if source == assets.Signs {
		decode = tomlfile.DecodeAsWritten[file]
	}
	lines, err := decode(name, source, &written)
	if err != nil {
		return err
	}
	var faults []error
	for _, unknown := range lines.Unknown {
		faults = append(faults, phrase.New(unknown))
	}
	report := func(key string, problem error) {
		if problem != nil {
			faults = append(faults, lines.Fault(key, problem.Error()))
		}
	}
	for _, key := range slices.Sorted(maps.Keys(written.Grammar)) {
		report("grammar."+key, v.addGrammar(textfold.Code(key), written.Grammar[key]))
	}
	for _, key := range slices.Sorted(maps.Keys(written.Parts)) {
		report("parts."+key, v.addPart(textfold.Code(key), written.Parts[key]))
	}
	for i, s := range written.Signs {
		report(fmt.Sprint("signs.", i), v.addSign(s))
	}
	for _, part := range slices.Sorted(maps.Keys(written.Parts)) {
		if !v.uses(textfold.Code(part)) {
			report("parts."+part, phrase.New(`no pattern uses this part; "hinomi cards words" shows the built-in ones`))
		}
	}
	return errors.Join(faults[:min(len(faults), maxFaults)]...)
}

func (v *Vocabulary) addGrammar(list string, words []string) error {
	if slices.Contains(grammarParts, list) {
		return v.addPart(list, words)
	}
	if !slices.Contains(grammarFillers, list) {
		return phrase.Errorf("is not one of %s", strings.Join(slices.Concat(grammarParts, grammarFillers), ", "))
	}
	for _, text := range words {
		text = fold(strings.TrimSpace(text))
		if text != "" {
			v.fillers[list] = append(v.fillers[list], text)
		}
	}
	return nil
}

func (v *Vocabulary) addPart(part string, words []string) error {
	v.parts = append(v.parts, part)
	for _, written := range words {
		text, prefix := strings.CutSuffix(fold(strings.TrimSpace(written)), "*")
		if text == "" {
			return phrase.New("has an empty word")
		}
		if strings.Contains(text, "??") {
			return phrase.New("characters have turned into ???, as when a file is saved as Shift_JIS; save it as UTF-8")
		}
		first := []rune(text)[0]
		index := slices.IndexFunc(v.byFirst[first], func(w *word) bool { return w.text == text && w.prefix == prefix })
		if index < 0 {
			index = len(v.byFirst[first])
			v.byFirst[first] = append(v.byFirst[first], &word{text: text, prefix: prefix})
		}
		known := v.byFirst[first][index]
		known.parts = append(known.parts, part)
	}
	return nil
}

// addSign adds a new sign, or more patterns to a known one.
func (v *Vocabulary) addSign(written writtenSign) error {
	id := textfold.Code(written.ID)
	index := slices.IndexFunc(v.signs, func(s sign) bool { return s.id == id })
	if index < 0 {
		if id == "" || written.Ja == "" {
			return phrase.New("a new sign needs id and ja")
		}
		index = len(v.signs)
		v.signs = append(v.signs, sign{id: id, label: session.Wording{Japanese: written.Ja, English: written.En}, critical: written.Critical})
	}
	if len(written.Patterns) == 0 {
		return phrase.New("a sign needs patterns")
	}
	for _, text := range written.Patterns {
		parsed, err := v.parsePattern(textfold.Code(text))
		if err != nil {
			return err
		}
		v.signs[index].patterns = append(v.signs[index].patterns, parsed)
	}
	return nil
}

func (v *Vocabulary) parsePattern(text string) (parsed pattern, err error) {
	for field := range strings.FieldsSeq(text) {
		part, excluded := strings.CutPrefix(field, "-")
		part, denied := strings.CutSuffix(part, "!")
		switch {
		case !slices.Contains(v.parts, part):
			return parsed, phrase.Errorf("%q is not in [parts]", part)
		case excluded:
			parsed.unless = append(parsed.unless, part)
		default:
			parsed.terms = append(parsed.terms, term{part, denied})
		}
	}
	if len(parsed.terms) == 0 || len(parsed.terms) > maxTerms {
		return parsed, phrase.Errorf("the pattern %q must have from 1 to %d parts without a minus", text, maxTerms)
	}
	return parsed, nil
}

func (v *Vocabulary) uses(part string) bool {
	return slices.ContainsFunc(v.signs, func(s sign) bool {
		return slices.ContainsFunc(s.patterns, func(p pattern) bool {
			return slices.Contains(p.unless, part) || slices.ContainsFunc(p.terms, func(t term) bool { return t.part == part })
		})
	})
}
