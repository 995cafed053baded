package cards

import (
	"maps"
	"slices"
	"strings"

	"hinomi/internal/base/phrase"
)

// flagNames are the facts of a call that are "yes" or "no", and that no card asks for.
var flagNames = strings.Fields(
	"located rough town_known place_named age_known test callback transferred transferring silent voice_call dispatched unstated",
)

// variable is a finding, a flag or a state, as an index into a talk's facts.
type variable int

const noVariable variable = -1

// value is what a variable is. Answers that no condition tells apart share one, which keeps a walk of all paths small.
type value uint8

const (
	unasked value = iota
	unanswered
	otherAnswer // one that no condition names
	firstNamed
	maxValue value = 127

	no  = unasked
	yes = unanswered
)

// test is "name=a|b" or "name!=a|b".
type test struct {
	of      variable
	values  []value
	negated bool
}

func (t test) accepts(v value) bool { return slices.Contains(t.values, v) != t.negated }

// condition holds if all the tests of any one line do. With no lines it never holds.
type condition [][]test

// always is the condition of a rule that names none.
var always = condition{nil}

type writtenTest struct {
	name    string
	values  []string
	negated bool
}

func parseTest(text string) (written writtenTest, ok bool) {
	name, values, ok := strings.Cut(text, "=")
	written.name, written.negated = strings.CutSuffix(name, "!")
	written.values = strings.Split(values, "|")
	return written, ok
}

type variableInfo struct {
	name    string
	finding bool
	answers []string  // those that conditions name, from firstNamed on
	tested  bool      // by any condition
	state   condition // for a state
}

// assignment gives a finding a value.
type assignment struct {
	of variable
	to value
}

type compiledLapse struct {
	after  test
	forget []test
}

// logic is a deck's conditions in a form that is quick to evaluate.
type logic struct {
	deck      *Deck
	variables []variableInfo
	byName    map[string]variable
	states    []variable // each after those that it rests on
	lapses    []compiledLapse
	signs     [][]assignment // as in Deck.Typed
	again     []*Card
}

// compile needs a deck without faults.
func (d *Deck) compile() error {
	l := &logic{deck: d, byName: map[string]variable{}}
	d.logic = l
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(d.Findings)), flagNames) {
		l.variable(name)
	}
	for i, card := range d.Cards {
		card.index, card.fits, card.asks = i, l.condition(card.When), l.find(card.Finding)
		if card.Again {
			l.again = append(l.again, card)
		}
	}
	for _, written := range d.Lapses {
		l.lapses = append(l.lapses, compiledLapse{l.test(written.After), l.tests(written.Forget)})
	}
	for _, sign := range d.Typed.Signs {
		var sets []assignment
		for _, set := range l.tests(sign.Sets) {
			sets = append(sets, assignment{set.of, set.values[0]})
		}
		l.signs = append(l.signs, sets)
	}
	for _, rule := range d.Rules {
		rule.compile(d)
	}
	for _, info := range l.variables {
		if limit := int(maxValue - firstNamed); len(info.answers) > limit {
			return phrase.Errorf("conditions name more than %d answers of %s", limit, info.name)
		}
	}
	return nil
}

// variable returns the variable of this name, which it adds if it is new.
func (l *logic) variable(name string) variable {
	if known, found := l.byName[name]; found {
		return known
	}
	info := variableInfo{name: name, finding: has(l.deck.Findings, name)}
	written, isState := l.deck.States[name]
	info.state = l.condition(written.When)
	added := variable(len(l.variables))
	l.variables = append(l.variables, info)
	l.byName[name] = added
	if isState {
		l.states = append(l.states, added)
	}
	return added
}

// find returns the finding of this name, or noVariable.
func (l *logic) find(name string) variable {
	if known, found := l.byName[name]; found && l.variables[known].finding {
		return known
	}
	return noVariable
}

func (l *logic) condition(lines []string) (compiled condition) {
	for _, line := range lines {
		compiled = append(compiled, l.tests(strings.Fields(line)))
	}
	return compiled
}

func (l *logic) tests(texts []string) (compiled []test) {
	for _, text := range texts {
		compiled = append(compiled, l.test(text))
	}
	return compiled
}

func (l *logic) test(text string) test {
	written, _ := parseTest(text)
	compiled := test{of: l.variable(written.name), negated: written.negated}
	info := &l.variables[compiled.of]
	info.tested = true
	for _, name := range written.values {
		switch isAnswer := has(l.deck.Answers, name); {
		case !info.finding && name == "yes", !isAnswer && name == "unanswered":
			compiled.values = append(compiled.values, yes)
		case !info.finding, !isAnswer && name == "unasked":
			compiled.values = append(compiled.values, no)
		case name == "unset":
			compiled.values = append(compiled.values, unasked, unanswered)
		default:
			if !slices.Contains(info.answers, name) {
				info.answers = append(info.answers, name)
			}
			compiled.values = append(compiled.values, l.valueOf(compiled.of, name))
		}
	}
	return compiled
}

// valueOf returns the value that an answer gives a finding.
func (l *logic) valueOf(finding variable, answerID string) value {
	info := &l.variables[finding]
	if index := slices.Index(info.answers, answerID); index >= 0 {
		return firstNamed + value(index)
	}
	if info.tested {
		return otherAnswer
	}
	return unanswered
}

// assignments returns what an answer to a card establishes.
func (l *logic) assignments(card *Card, answerID string) (all []assignment) {
	for _, finding := range l.deck.findingsOf(card, answerID) {
		of := l.find(finding.Key)
		all = append(all, assignment{of, l.valueOf(of, finding.Value)})
	}
	return all
}

// describe words a variable's value as a test that only it passes.
func (l *logic) describe(of variable, v value) string {
	info := &l.variables[of]
	switch {
	case !info.finding:
		return info.name + "=" + []string{no: "no", yes: "yes"}[v]
	case v < firstNamed:
		return info.name + "=" + []string{unasked: "unasked", unanswered: "unanswered", otherAnswer: "(another answer)"}[v]
	}
	return info.name + "=" + info.answers[v-firstNamed]
}
