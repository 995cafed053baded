package cards

import "slices"

// stated marks a fact that the INVITE gave, and that no card has asked about yet.
const stated value = 128

// talk is all that the choice of the next card depends on: the facts, and which cards have been
// sent. A live call and the check of the rules both step through it, so they cannot differ.
type talk struct {
	*logic
	facts []value // by variable
	sent  []byte  // a bit for each card
}

// opening is what is known of a call before its first card.
type opening struct {
	kind, patient string   // answers' names, or ""
	flags         []string // those that are "yes"
}

func (l *logic) open(o opening) talk {
	t := talk{l, make([]value, len(l.variables)), make([]byte, len(l.deck.Cards)/8+1)}
	for _, given := range [][2]string{{"kind", o.kind}, {"patient", o.patient}} {
		if of := l.find(given[0]); of != noVariable && given[1] != "" {
			t.facts[of] = l.valueOf(of, given[1]) | stated
		}
	}
	for _, name := range o.flags {
		t.raise(name)
	}
	t.settle()
	return t
}

func (t talk) clone() talk { return talk{t.logic, slices.Clone(t.facts), slices.Clone(t.sent)} }

func (t talk) fact(of variable) value { return t.facts[of] &^ stated }

// raise sets a flag, unless the deck has a finding of that name.
func (t talk) raise(flag string) {
	if of := t.byName[flag]; !t.variables[of].finding {
		t.facts[of] = yes
		t.settle()
	}
}

func (t talk) holds(c condition) bool {
	return slices.ContainsFunc(c, func(line []test) bool {
		return !slices.ContainsFunc(line, func(each test) bool { return !each.accepts(t.fact(each.of)) })
	})
}

func (t talk) wasSent(card *Card) bool { return t.sent[card.index/8]&(1<<(card.index%8)) != 0 }
func (t talk) markSent(card *Card)     { t.sent[card.index/8] |= 1 << (card.index % 8) }
func (t talk) markUnsent(card *Card)   { t.sent[card.index/8] &^= 1 << (card.index % 8) }

// settle works out the states, and lets a card with "again" be sent anew once it has ceased to fit.
func (t talk) settle() {
	for _, state := range t.states {
		t.facts[state] = no
		if t.holds(t.variables[state].state) {
			t.facts[state] = yes
		}
	}
	for _, card := range t.again {
		if t.wasSent(card) && !t.holds(card.fits) {
			t.markUnsent(card)
		}
	}
}

// send notes that a card has gone out. After the last recheck that fits, a new round of them begins.
func (t talk) send(card *Card) {
	if card.IsRecheck() && t.wasSent(card) {
		for _, other := range t.deck.Cards {
			if other.IsRecheck() {
				t.markUnsent(other)
			}
		}
	}
	t.markSent(card)
	t.ask(card.asks)
}

// ask notes that a finding has been asked about.
func (t talk) ask(of variable) {
	if of != noVariable {
		t.facts[of] = max(t.fact(of), unanswered)
	}
	t.settle()
}

// learn takes an answer, and forgets what that makes out of date.
func (t talk) learn(a assignment) {
	t.facts[a.of] = a.to
	for _, l := range t.lapses {
		if l.after.of != a.of || !l.after.accepts(a.to) {
			continue
		}
		for _, stale := range l.forget {
			if stale.accepts(t.fact(stale.of)) {
				t.forget(stale.of)
			}
		}
	}
	t.settle()
}

// forget makes a finding one that has never been asked about.
func (t talk) forget(of variable) {
	t.facts[of] = unasked
	for _, card := range t.deck.Cards {
		if card.asks == of && !card.Again {
			t.markUnsent(card)
		}
	}
}

// hear takes the typed sign with this index. It leaves alone what a graver sign would set.
func (t talk) hear(sign int) {
	for _, set := range t.signs[sign] {
		now := assignment{set.of, t.fact(set.of)}
		graver := slices.ContainsFunc(t.signs[:sign], func(sets []assignment) bool { return slices.Contains(sets, now) })
		switch {
		case graver && now != set:
		case set.to == unasked:
			t.forget(set.of)
			t.settle()
		default:
			t.learn(set)
		}
	}
}

// greeting returns the first greeting that fits, or nil.
func (t talk) greeting() *Card {
	for _, card := range t.deck.Cards {
		if card.Role == greetingRole && (len(card.fits) == 0 || t.holds(card.fits)) {
			return card
		}
	}
	return nil
}

func (t talk) byVoice() bool {
	of := t.byName["voice_call"]
	return !t.variables[of].finding && t.facts[of] == yes
}

// offers reports whether a card fits and is still to be sent. A recheck always is.
func (t talk) offers(card *Card) bool {
	switch {
	case card.Role == greetingRole, t.wasSent(card) && !card.IsRecheck():
		return false
	case card.Role == "" && !card.Again && card.asks != noVariable && t.facts[card.asks] != unasked && t.facts[card.asks]&stated == 0:
		return false
	}
	return t.holds(card.fits) && card.Suits(t.byVoice())
}

// offered returns the cards that are offered: the next ones in their order, and the asides.
func (t talk) offered() (next, asides []*Card) {
	var due, done []*Card // rechecks, by whether they have gone out in this round
	for _, card := range t.deck.Cards {
		switch {
		case !t.offers(card):
		case card.IsAside():
			asides = append(asides, card)
		case !card.IsRecheck():
			next = append(next, card)
		case t.wasSent(card):
			done = append(done, card)
		default:
			due = append(due, card)
		}
	}
	return slices.Concat(next, due, done), asides
}
