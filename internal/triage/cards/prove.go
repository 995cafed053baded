package cards

import (
	"cmp"
	"slices"
	"strings"
)

// Verdict is what the check of one rule found.
type Verdict struct {
	Rule *Rule
	// Problem is empty if the rule holds.
	Problem string
	// Call and Conversation are the shortest case that breaks the rule, if one was found.
	Call         string
	Conversation []Step
}

// Prove checks each rule on every path: any call, any answer, silence, a typed sign, and a dispatch at any moment.
func (d *Deck) Prove() (verdicts []Verdict) {
	for _, rule := range d.Rules {
		verdicts = append(verdicts, d.logic.prove(rule))
	}
	return verdicts
}

// prove walks a rule's conversations only if the conditions alone do not settle it. A rule that
// no facts at all can break holds however the conversation came to them, changed answers included.
func (l *logic) prove(rule *Rule) Verdict {
	if len(rule.Reach) > 0 {
		return l.walk(rule, "")
	}
	var doubts []string
	if rule.NoDeadEnd {
		goals := []goal{{rule.when, true}}
		for _, card := range l.deck.Cards {
			if card.IsRecheck() && !card.TextOnly {
				goals = append(goals, goal{card.fits, false})
			}
		}
		if facts, possible := l.solve(goals); possible {
			doubts = append(doubts, "no recheck fits when "+facts)
		}
	}
	for _, card := range rule.cards {
		fits := card.fits
		if card.Role == greetingRole && len(fits) == 0 {
			fits = always
		}
		if facts, possible := l.solve([]goal{{rule.when, true}, {fits, true}}); possible {
			doubts = append(doubts, card.ID+" fits when "+facts)
		}
	}
	if len(doubts) == 0 {
		return Verdict{Rule: rule}
	}
	return l.walk(rule, doubts[0])
}

// goal is a condition that is to hold, or to fail.
type goal struct {
	condition
	holds bool
}

const (
	// undecided is the value of a variable that the solver has not tried yet.
	undecided value = 255
	// After maxTries the solver takes the goals to be possible, which leaves the verdict to the walk.
	maxTries = 2_000_000
)

// solver looks for facts that meet some goals, by trying the values of one variable after another.
type solver struct {
	*logic
	facts []value
	tries int
}

// solve looks for facts that meet all the goals, and words them.
func (l *logic) solve(goals []goal) (facts string, possible bool) {
	s := solver{logic: l, facts: slices.Repeat([]value{undecided}, len(l.variables))}
	if !s.meet(goals) {
		return "", false
	}
	var tests []string
	for of, v := range s.facts {
		if v != undecided {
			tests = append(tests, l.describe(variable(of), v))
		}
	}
	return cmp.Or(strings.Join(tests, " "), "anything is known"), true
}

// meet gives values to as many undecided variables as the goals need, and reports whether they can be met.
func (s *solver) meet(goals []goal) bool {
	next := noVariable
	for _, g := range goals {
		holds, needs := s.evaluate(g.condition)
		if needs == noVariable && holds != g.holds {
			return false
		}
		if next == noVariable {
			next = needs
		}
	}
	s.tries++
	if next == noVariable || s.tries > maxTries {
		return true
	}
	info, last := s.variables[next], yes
	if info.finding {
		last = firstNamed + value(len(info.answers)) - 1
	}
	for v := range last + 1 {
		s.facts[next] = v
		all := goals
		if slices.Contains(s.states, next) { // its own condition must then agree
			all = append(slices.Clip(goals), goal{info.state, v == yes})
		}
		if s.meet(all) {
			return true
		}
	}
	s.facts[next] = undecided
	return false
}

// evaluate says whether a condition holds, or else names an undecided variable on which that depends.
func (s *solver) evaluate(c condition) (holds bool, needs variable) {
	needs = noVariable
	for _, line := range c {
		if slices.ContainsFunc(line, func(t test) bool { return s.facts[t.of] != undecided && !t.accepts(s.facts[t.of]) }) {
			continue
		}
		open := slices.IndexFunc(line, func(t test) bool { return s.facts[t.of] == undecided })
		if open < 0 {
			return true, noVariable
		}
		if needs == noVariable {
			needs = line[open].of
		}
	}
	return false, needs
}
