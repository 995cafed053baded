package cards

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"hinomi/assets"
	"hinomi/internal/textfile"
	"hinomi/internal/textfold"
	"hinomi/internal/tomlfile"
	"hinomi/session/wire"
)

const (
	maxFile    = 4 << 20
	maxText    = 500 // characters
	maxAnswers = 12
	maxFaults  = 30
)

// BuiltIn returns the cards that come with Hinomi.
var BuiltIn = sync.OnceValue(func() *Deck {
	deck, err := parse("the built-in cards", assets.Cards)
	if err != nil {
		panic(err)
	}
	return deck
})

// Load reads a center's cards. With no path, and with an error, it returns the built-in ones.
func Load(path string) (*Deck, error) {
	if path == "" {
		return BuiltIn(), nil
	}
	source, err := textfile.Read(path, maxFile)
	if err != nil {
		return BuiltIn(), err
	}
	deck, err := parse(path, source)
	if err != nil {
		return BuiltIn(), err
	}
	return deck, nil
}

func parse(name, source string) (*Deck, error) {
	deck := new(Deck)
	file, err := tomlfile.Decode(name, strings.ReplaceAll(source, "\u00a0", " "), deck)
	if err != nil {
		return nil, err
	}
	deck.tidy()
	for i, card := range deck.Cards {
		if strings.Contains(card.Zh+card.Ko+card.Vi+card.Pt, "???") {
			return nil, file.Fault(fmt.Sprint("cards.", i, ".id"), "characters have turned into ???, as when a file is saved as Shift_JIS; start from a sound copy and save it as UTF-8")
		}
	}
	c := checker{Deck: deck, file: file}
	// A misspelt "danger" must not pass as a card without danger signs.
	for _, unknown := range file.Unknown {
		c.faults = append(c.faults, errors.New(unknown))
	}
	if c.check(); len(c.faults) > 0 {
		return nil, errors.Join(c.faults[:min(len(c.faults), maxFaults)]...)
	}
	for _, card := range deck.Cards {
		card.searchable = card.text.searchable() + deck.Flows[card.Flow].searchable() + deck.Findings[card.Finding].searchable() + textfold.Romaji(card.ID) + "\t"
		for _, id := range card.Answers {
			card.searchable += deck.Answers[id].searchable() + textfold.Romaji(strings.Join(deck.Answers[id].Also, "")) + " "
		}
	}
	return deck, nil
}

// tidy forgives width and letter case in identifiers.
func (d *Deck) tidy() {
	d.Flows, d.Findings, d.Answers = foldKeys(d.Flows), foldKeys(d.Findings), foldKeys(d.Answers)
	for _, a := range d.Answers {
		foldAll(a.Sets)
	}
	for _, card := range d.Cards {
		card.ID, card.Flow, card.Role, card.Finding = foldID(card.ID), foldID(card.Flow), foldID(card.Role), foldID(card.Finding)
		foldAll(card.When, card.Answers, card.Danger)
	}
}

func foldID(id string) string { return strings.TrimSpace(textfold.Fold(id)) }

func foldAll(lists ...[]string) {
	for _, ids := range lists {
		for i, id := range ids {
			ids[i] = foldID(id)
		}
	}
}

// foldKeys leaves a key as it is if folding would make it another's.
func foldKeys[T any](table map[string]T) map[string]T {
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if !has(table, foldID(key)) {
			table[foldID(key)] = table[key]
			delete(table, key)
		}
	}
	return table
}

type checker struct {
	*Deck
	file   *tomlfile.File
	faults []error
}

func (c *checker) expect(holds bool, key, problem string) {
	if !holds {
		c.faults = append(c.faults, c.file.Fault(key, problem))
	}
}

func (c *checker) check() {
	c.expect(len(c.Cards) > 0, "cards", "there are no cards")
	for _, id := range slices.Sorted(maps.Keys(c.Flows)) {
		c.checkText("flows."+id, c.Flows[id])
	}
	for _, id := range slices.Sorted(maps.Keys(c.Findings)) {
		c.checkText("findings."+id, c.Findings[id])
	}
	for _, id := range slices.Sorted(maps.Keys(c.Answers)) {
		c.checkText("answers."+id, c.Answers[id].text)
		for _, set := range c.Answers[id].Sets {
			key, value, _ := strings.Cut(set, "=")
			c.expect(has(c.Findings, key) && has(c.Answers, value), "answers."+id+".sets", fmt.Sprintf("%q is not a known finding=answer", set))
		}
	}
	ids := map[string]bool{}
	for i, card := range c.Cards {
		at := fmt.Sprint("cards.", i)
		c.expect(card.ID != "" && !ids[card.ID], at+".id", "each card needs an id of its own")
		ids[card.ID] = true
		c.checkCard(at, card)
	}
}

func has[T any](table map[string]T, key string) bool {
	_, found := table[key]
	return found
}

func (c *checker) checkText(at string, t text) {
	c.expect(strings.TrimSpace(t.Ja) != "", at+".ja", "the Japanese text is missing")
	c.expect(!strings.ContainsAny(t.in("ja"), "《》｜"), at+".ja", "a reading must follow its kanji, as in 息《いき》, or start with ｜, as in ｜1人《ひとり》")
	for _, language := range Languages() {
		words := wire.WithoutRuby(t.in(language))
		c.expect(utf8.RuneCountInString(words) <= maxText, at+"."+language, fmt.Sprint("longer than ", maxText, " characters"))
		c.expect(!strings.ContainsAny(withoutMarks.Replace(words), "{}"), at+"."+language, "the only placeholders are "+placeMark+" and "+townMark)
	}
}

func (c *checker) checkCard(at string, card *Card) {
	if c.checkText(at, card.text); card.Spoken != (text{}) {
		c.checkText(at+".spoken", card.Spoken)
	}
	c.expect(card.Flow == "" || has(c.Flows, card.Flow), at+".flow", fmt.Sprintf("%q is not in [flows]", card.Flow))
	c.expect(card.Finding == "" || has(c.Findings, card.Finding), at+".finding", fmt.Sprintf("%q is not in [findings]", card.Finding))
	c.expect(slices.Contains([]string{"", greetingRole, asideRole}, card.Role), at+".role", `must be "greeting" or "aside"`)
	c.expect(len(card.Answers) <= maxAnswers, at+".answers", fmt.Sprint("more than ", maxAnswers))
	c.expect(len(card.Danger) == 0 || card.Finding != "", at+".danger", "needs a finding")
	seen := map[string]bool{}
	for _, id := range card.Answers {
		c.expect(has(c.Answers, id), at+".answers", fmt.Sprintf("%q is not in [answers]", id))
		for _, language := range Languages() {
			words := textfold.Bare(wire.WithoutRuby(c.Answers[id].in(language)))
			c.expect(words == "" || !seen[language+words], at+".answers", fmt.Sprintf("%q reads like another answer in %s", id, language))
			seen[language+words] = true
		}
	}
	for _, id := range card.Danger {
		c.expect(slices.Contains(card.Answers, id), at+".danger", fmt.Sprintf("%q is not one of this card's answers", id))
	}
	for _, text := range strings.Fields(strings.Join(card.When, " ")) {
		c.checkCondition(at+".when", text)
	}
}

func (c *checker) checkCondition(at, text string) {
	condition, ok := parseCondition(text)
	isFlag := slices.Contains(flags, condition.key)
	if !ok || !isFlag && !has(c.Findings, condition.key) {
		c.expect(false, at, fmt.Sprintf("%q must be name=value, without spaces, for a finding or one of: %s", text, strings.Join(flags, ", ")))
		return
	}
	for _, value := range condition.values {
		known := value == unset || has(c.Answers, value)
		if isFlag {
			known = value == "yes" || value == "no"
		}
		c.expect(known, at, fmt.Sprintf("%s cannot be %q", condition.key, value))
	}
}
