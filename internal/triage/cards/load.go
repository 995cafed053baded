package cards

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
	if err == nil && len(deck.Typed.Signs) == 0 {
		err = deck.borrowSigns(BuiltIn())
	}
	if err != nil {
		return BuiltIn(), err
	}
	return deck, nil
}

func parse(name, source string) (*Deck, error) {
	deck := new(Deck)
	decode := tomlfile.Decode[Deck]
	if source == assets.Cards {
		decode = tomlfile.DecodeAsWritten[Deck]
	}
	file, err := decode(name, strings.ReplaceAll(source, "\u00a0", " "), deck)
	if err != nil {
		return nil, err
	}
	deck.tidy()
	for i, card := range deck.Cards {
		if strings.Contains(card.Zh+card.Ko+card.Vi+card.Pt, "???") {
			return nil, file.Fault(
				fmt.Sprint("cards.", i, ".id"),
				"characters have turned into ???, as when a file is saved as Shift_JIS; start from a sound copy and save it as UTF-8",
			)
		}
	}
	c := checker{Deck: deck, file: file}
	// A misspelt "danger" must not pass as a card without danger signs.
	for _, unknown := range file.Unknown {
		c.faults = append(c.faults, phrase.New(unknown))
	}
	c.check()
	if len(c.faults) > 0 {
		return nil, errors.Join(c.faults[:min(len(c.faults), maxFaults)]...)
	}
	if err := deck.compile(); err != nil {
		return nil, phrase.Errorf("%s: %w", name, err)
	}
	return deck, nil
}

// borrowSigns lets typed danger signs steer a deck that does not say how, as far as it has the other's findings and answers.
func (d *Deck) borrowSigns(other *Deck) error {
	for _, sign := range other.Typed.Signs {
		sets := slices.DeleteFunc(slices.Clone(sign.Sets), func(set string) bool { return !d.canSet(set) })
		d.Typed.Signs = append(d.Typed.Signs, typedSign{sign.ID, sets})
	}
	return d.compile()
}

// canSet reports whether "finding=answer" names a finding and an answer of the deck.
func (d *Deck) canSet(set string) bool {
	key, value, _ := strings.Cut(set, "=")
	return has(d.Findings, key) && has(d.Answers, value)
}

// tidy forgives width and letter case in identifiers.
func (d *Deck) tidy() {
	d.Flows, d.Findings, d.Answers = foldKeys(d.Flows), foldKeys(d.Findings), foldKeys(d.Answers)
	for _, a := range d.Answers {
		foldAll(a.Sets)
	}
	d.States, d.Sources = foldKeys(d.States), foldKeys(d.Sources)
	for _, s := range d.States {
		foldAll(s.When)
	}
	for i, l := range d.Lapses {
		d.Lapses[i].After = foldID(l.After)
		foldAll(l.Forget)
	}
	for i, sign := range d.Typed.Signs {
		d.Typed.Signs[i].ID = foldID(sign.ID)
		foldAll(sign.Sets)
	}
	for _, rule := range d.Rules {
		foldAll(rule.Reach, rule.Never, rule.Calls, rule.Truth, rule.Typed, rule.When)
	}
	for _, card := range d.Cards {
		card.ID, card.Flow, card.Role, card.Finding = foldID(card.ID), foldID(card.Flow), foldID(card.Role), foldID(card.Finding)
		foldAll(card.When, card.Answers, card.Danger, card.RestsOn)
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
