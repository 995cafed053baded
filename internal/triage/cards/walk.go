package cards

import (
	"fmt"
	"slices"
)

const (
	// maxPoints bounds the time and the memory of one rule's walk.
	maxPoints = 400_000
	// A rule's typed signs are tried before each of the caller's first answers, up to this many.
	maxAnswersBeforeTyping = 3
)

// Step is one thing that happens in a conversation. Exactly one of its fields is set.
type Step struct {
	Card       *Card    // is sent
	Answer     string   // is tapped
	Reply      bool     // is typed to a question without answers
	Typed      []string // signs are in what the caller types
	Dispatched bool
}

// point is a conversation so far.
type point struct {
	talk
	opening opening
	before  *point
	step    Step // that led here from the point before
	length  int  // in messages
	answers int  // since the greeting, or since the typed signs
	typed   bool
}

// walker visits a rule's conversations, the shortest first.
type walker struct {
	*logic
	rule       *Rule
	matter     []string   // flags
	queue      [][]*point // by length
	seen       map[string]bool
	answerSets [][][]assignment // by card, then by answer
	reached    bool
}

// walk looks for the shortest conversation that breaks a rule. doubt says what is known against the rule already.
func (l *logic) walk(rule *Rule, doubt string) Verdict {
	w := &walker{logic: l, rule: rule, matter: l.flagsThatMatter(rule), seen: map[string]bool{}}
	for _, card := range l.deck.Cards {
		var sets [][]assignment
		for _, id := range card.Answers {
			sets = append(sets, l.assignments(card, id))
		}
		w.answerSets = append(w.answerSets, sets)
	}
	if verdict, broken := w.begin(); broken {
		return verdict
	}
	for length := 0; length < len(w.queue); length++ {
		for i := 0; i < len(w.queue[length]); i++ {
			if verdict, broken := w.visit(w.queue[length][i]); broken {
				return verdict
			}
		}
		w.queue[length] = nil
	}
	switch {
	case len(w.seen) >= maxPoints && doubt != "":
		return Verdict{
			Rule:    rule,
			Problem: fmt.Sprintf("%s, and there are too many conversations to tell whether one comes to that; narrow the conditions", doubt),
		}
	case len(w.seen) >= maxPoints:
		return Verdict{Rule: rule, Problem: "it has too many conversations to walk; give it more truth, or a smaller within"}
	case len(rule.Reach) > 0 && !w.reached:
		return Verdict{Rule: rule, Problem: "no call fits its calls and truth, so it proves nothing"}
	}
	return Verdict{Rule: rule}
}

// begin queues each way in which a call can start, with its greeting.
func (w *walker) begin() (verdict Verdict, broken bool) {
	optional := slices.DeleteFunc([]string{"age_known", "test", "silent", "transferring"}, func(flag string) bool {
		of := w.byName[flag]
		inCalls := slices.ContainsFunc(slices.Concat(w.rule.calls...), func(each test) bool { return each.of == of })
		return !inCalls && !slices.Contains(w.matter, flag)
	})
	for _, o := range openings(optional) {
		p := &point{talk: w.open(o), opening: o}
		contradicts := func(truth test) bool { return p.fact(truth.of) > unanswered && !truth.accepts(p.fact(truth.of)) }
		if !p.holds(w.rule.calls) || slices.ContainsFunc(w.rule.truth, contradicts) {
			continue
		}
		greeting := p.greeting()
		if p.byVoice() {
			greeting = nil
		}
		if len(w.rule.Never) > 0 && slices.Contains(w.rule.cards, greeting) && p.holds(w.rule.when) {
			return w.broken(p, greeting, "it is offered "+greeting.ID), true
		}
		for _, flag := range flagNames {
			if of := w.byName[flag]; !w.variables[of].finding && !slices.Contains(w.matter, flag) {
				p.facts[of] = no // so that calls which differ in nothing else are walked once
			}
		}
		if greeting == nil {
			w.push(p)
		} else {
			w.sendFrom(p, greeting)
		}
	}
	return verdict, false
}

// visit judges a point, and queues all that can happen next.
func (w *walker) visit(p *point) (verdict Verdict, broken bool) {
	next, asides := p.offered()
	if len(w.rule.Never) > 0 && p.holds(w.rule.when) {
		for _, card := range slices.Concat(next, asides) {
			if slices.Contains(w.rule.cards, card) {
				return w.broken(p, card, "it is offered "+card.ID), true
			}
		}
	}
	switch reaching := w.counts(p); {
	case reaching && p.answers > *w.rule.Within:
		return w.broken(p, nil, fmt.Sprintf("it takes more than %d answers", *w.rule.Within)), true
	case len(next) == 0 && (reaching || w.rule.NoDeadEnd && p.holds(w.rule.when)):
		return w.broken(p, nil, "there is no next card"), true
	case len(next) > 0:
		w.sendFrom(p, next[0])
	}
	w.interrupt(p)
	return verdict, false
}

// counts reports whether the answers at a point count against a rule's limit.
func (w *walker) counts(p *point) bool {
	return len(w.rule.Reach) > 0 && (p.typed || len(w.rule.Typed) == 0)
}

// sendFrom queues each way in which the caller can take a card.
func (w *walker) sendFrom(p *point, card *Card) {
	if len(w.rule.Reach) > 0 && slices.Contains(w.rule.cards, card) {
		w.reached = w.reached || w.counts(p)
		return
	}
	sent := p.then(Step{Card: card})
	sent.send(card)
	answerable := false
	for i, id := range card.Answers {
		if sets := w.answerSets[card.index][i]; w.truthful(sets...) {
			answered := sent.then(Step{Answer: id})
			for _, set := range sets {
				answered.learn(set)
			}
			answered.answers++
			answerable = true
			w.push(answered)
		}
	}
	if len(card.Answers) == 0 && card.asks != noVariable && len(w.rule.Reach) > 0 {
		replied := sent.then(Step{Reply: true})
		replied.answers++
		w.push(replied)
	}
	if !answerable || card.asks == noVariable || w.truthful(assignment{card.asks, unanswered}) {
		silent := *sent
		if card.IsRecheck() { // or silence could go round for ever and never be late
			silent.answers++
		}
		w.push(&silent)
	}
}

func (w *walker) truthful(sets ...assignment) bool {
	return !slices.ContainsFunc(w.rule.truth, func(truth test) bool {
		return slices.ContainsFunc(sets, func(set assignment) bool { return set.of == truth.of && !truth.accepts(set.to) })
	})
}

// interrupt queues what can happen at any moment: a dispatch and, once in a conversation, typed signs.
func (w *walker) interrupt(p *point) {
	if slices.Contains(w.matter, "dispatched") {
		dispatched := p.then(Step{Dispatched: true})
		dispatched.raise("dispatched")
		w.push(dispatched)
	}
	if p.typed {
		return
	}
	if len(w.rule.Typed) > 0 {
		w.push(p.typing(w.rule.Typed))
	}
	for _, sign := range w.deck.Typed.Signs {
		if len(w.rule.Reach) == 0 {
			w.push(p.typing([]string{sign.ID}))
		}
	}
}

func (p *point) typing(ids []string) *point {
	next := p.then(Step{Typed: ids})
	next.typed, next.answers = true, 0
	for i, sign := range p.deck.Typed.Signs {
		if slices.Contains(ids, sign.ID) {
			next.hear(i)
		}
	}
	return next
}

func (p *point) then(step Step) *point {
	return &point{p.clone(), p.opening, p, step, p.length + 1, p.answers, p.typed}
}

func (w *walker) push(p *point) {
	if len(w.rule.Reach) == 0 {
		p.answers = 0
	} else if !w.counts(p) && p.answers > maxAnswersBeforeTyping {
		return
	}
	key := make([]byte, 0, len(p.facts)+len(p.sent)+2)
	for _, v := range p.facts {
		key = append(key, byte(v))
	}
	key = append(append(key, p.sent...), byte(p.answers))
	if p.typed {
		key = append(key, 1)
	}
	if w.seen[string(key)] || len(w.seen) >= maxPoints {
		return
	}
	w.seen[string(key)] = true
	for len(w.queue) <= p.length {
		w.queue = append(w.queue, nil)
	}
	w.queue[p.length] = append(w.queue[p.length], p)
}

// broken returns the verdict for a conversation that ends at p, or with a last card after it.
func (w *walker) broken(p *point, last *Card, problem string) Verdict {
	verdict := Verdict{Rule: w.rule, Problem: problem, Call: p.opening.String()}
	if last != nil {
		verdict.Conversation = []Step{{Card: last}}
	}
	for ; p.before != nil; p = p.before {
		verdict.Conversation = slices.Insert(verdict.Conversation, 0, p.step)
	}
	return verdict
}
