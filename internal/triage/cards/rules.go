package cards

import (
	"slices"
	"time"

	"hinomi/session"
)

const maxWithin = 20 // answers

// Rule is something that a card file promises of every conversation. docs/administrator/card-file.md describes its keys.
type Rule struct {
	text

	Reach  []string `toml:"reach"`
	Within *int     `toml:"within"`
	Calls  []string `toml:"calls"`
	Truth  []string `toml:"truth"`
	Typed  []string `toml:"typed"`

	Never     []string `toml:"never"`
	NoDeadEnd bool     `toml:"no_dead_end"`
	When      []string `toml:"when"`

	cards       []*Card // those to reach, or never to send
	calls, when condition
	truth       []test
}

// Title says what the rule promises.
func (r *Rule) Title() session.Wording { return r.wording() }

func (r *Rule) compile(d *Deck) {
	r.cards, r.truth = d.cardsNamed(slices.Concat(r.Reach, r.Never)), d.logic.tests(r.Truth)
	r.calls, r.when = always, always
	if len(r.Calls) > 0 {
		r.calls = d.logic.condition(r.Calls)
	}
	if len(r.When) > 0 {
		r.when = d.logic.condition(r.When)
	}
}

// cardsNamed takes identifiers of cards, and "flow:NAME" for all the cards of a flow.
func (d *Deck) cardsNamed(names []string) []*Card {
	return slices.DeleteFunc(slices.Clone(d.Cards), func(card *Card) bool {
		return !slices.Contains(names, card.ID) && !slices.Contains(names, "flow:"+card.Flow)
	})
}

// forbidding returns the first rule against sending a card now, or nil.
func (t talk) forbidding(card *Card) *Rule {
	for _, rule := range t.deck.Rules {
		if len(rule.Never) > 0 && slices.Contains(rule.cards, card) && t.holds(rule.when) {
			return rule
		}
	}
	return nil
}

// Forbidding returns the rule that sending a card in this call would break, or nil.
func (d *Deck) Forbidding(card *Card, call *session.Call, now time.Time) *Rule {
	return d.follow(call, now, nil).forbidding(card)
}

// Broken returns the rules that were broken by the cards sent in a call. Where the caller had not
// answered, it goes by what was so: truth gives the answers that were true at a time.
func (d *Deck) Broken(call *session.Call, truth func(time.Time) []string) (broken []*Rule) {
	d.follow(call, call.RangAt, func(t talk, card *Card, line *session.Line) {
		if rule := t.knowing(truth(line.At)).forbidding(card); rule != nil && !slices.Contains(broken, rule) {
			broken = append(broken, rule)
		}
	})
	return broken
}

// knowing returns a copy of the talk in which each unanswered finding has the first of these answers that fits it.
func (t talk) knowing(answers []string) talk {
	t = t.clone()
	for _, id := range answers {
		for _, card := range t.deck.Cards {
			if id != "dont_know" && card.asks != noVariable && t.fact(card.asks) <= unanswered && slices.Contains(card.Answers, id) {
				own := t.assignments(card, id)[0]
				t.facts[own.of] = own.to
			}
		}
	}
	t.settle()
	return t
}
