package cards

import "slices"

// Branch says which card comes next after some of a card's answers.
type Branch struct {
	Answers []string // none for an instruction, typed words or silence
	Next    *Card    // nil if none does
}

// Branches returns, for each card that can be the next one, where its answers lead in a short
// conversation that comes to it. In another conversation they may lead elsewhere.
func (d *Deck) Branches() map[*Card][]Branch {
	e := explorer{branches: map[*Card][]Branch{}, seen: map[sighting]bool{}}
	for _, o := range openings([]string{"age_known"}) {
		if t := d.logic.open(o); t.greeting() != nil && !t.byVoice() {
			e.visit(t, t.greeting())
		} else {
			e.push(t)
		}
	}
	// Plain conversations go first, so that they are the ones shown.
	for len(e.plain)+len(e.unusual) > 0 {
		if len(e.plain) == 0 {
			e.push(e.unusual[0])
			e.unusual = e.unusual[1:]
			continue
		}
		t := e.plain[0]
		e.plain = e.plain[1:]
		e.visit(t, t.next())
	}
	return e.branches
}

// explorer goes on only from a talk that shows some card with a fact not seen beside it before. So it ends soon, and still meets each card.
type explorer struct {
	branches       map[*Card][]Branch
	seen           map[sighting]bool
	plain, unusual []talk // the latter after silence, a dispatch or a typed sign
}

type sighting struct {
	card *Card
	assignment
}

func (t talk) next() *Card {
	if next, _ := t.offered(); len(next) > 0 {
		return next[0]
	}
	return nil
}

func (e *explorer) push(t talk) {
	next, novel := t.next(), false
	for of, v := range t.facts {
		if s := (sighting{next, assignment{variable(of), v}}); !e.seen[s] {
			e.seen[s], novel = true, true
		}
	}
	if novel && next != nil {
		e.plain = append(e.plain, t)
	}
}

func (e *explorer) visit(t talk, card *Card) {
	sent := t.clone()
	sent.send(card)
	var branches []Branch
	for _, id := range card.Answers {
		answered := sent.clone()
		for _, set := range t.assignments(card, id) {
			answered.learn(set)
		}
		e.push(answered)
		next := answered.next()
		if index := slices.IndexFunc(branches, func(b Branch) bool { return b.Next == next }); index >= 0 {
			branches[index].Answers = append(branches[index].Answers, id)
		} else {
			branches = append(branches, Branch{[]string{id}, next})
		}
	}
	if len(card.Answers) == 0 {
		e.push(sent)
	}
	if e.branches[card] != nil {
		return
	}
	e.branches[card] = append(branches, Branch{Next: sent.next()})
	dispatched := t.clone()
	dispatched.raise("dispatched")
	e.unusual = append(e.unusual, sent, dispatched)
	for i := range t.signs {
		typed := sent.clone()
		typed.hear(i)
		e.unusual = append(e.unusual, typed)
	}
}
