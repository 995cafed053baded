package cards

import (
	"slices"
	"strings"
)

// openings lists the ways in which a call can begin, the commonest first. optional names the flags that go with any of them.
func openings(optional []string) (all []opening) {
	needs := []opening{
		{"ambulance", "other", nil},
		{"ambulance", "self", nil},
		{"fire", "", nil},
		{"ambulance", "", nil},
		{},
		{patient: "other"},
		{flags: []string{"callback"}},
	}
	places := []string{"located town_known", "located", "located rough", "located place_named", "located place_named town_known", "place_named", ""}
	for _, way := range []string{"", "transferred", "voice_call"} {
		for _, need := range needs {
			for _, place := range places {
				if way == "voice_call" && (need.patient != "" || strings.Contains(place, "place_named")) {
					continue
				}
				o := opening{need.kind, need.patient, slices.Concat(need.flags, strings.Fields(way+" "+place))}
				if o.unstated() {
					o.flags = append(o.flags, "unstated")
				}
				all = append(all, o)
			}
		}
	}
	for _, flag := range optional {
		for _, o := range slices.Clone(all) {
			all = append(all, opening{o.kind, o.patient, append(slices.Clone(o.flags), flag)})
		}
	}
	return all
}

// String words the opening as a condition.
func (o opening) String() string {
	var tests []string
	if o.kind != "" {
		tests = append(tests, "kind="+o.kind)
	}
	if o.patient != "" {
		tests = append(tests, "patient="+o.patient)
	}
	for _, flag := range o.flags {
		tests = append(tests, flag+"=yes")
	}
	return strings.Join(tests, " ")
}

// flagsThatMatter returns the flags on which a rule's verdict can depend once the greeting is out.
func (l *logic) flagsThatMatter(rule *Rule) (names []string) {
	conditions := []condition{rule.when}
	for _, state := range l.states {
		conditions = append(conditions, l.variables[state].state)
	}
	for _, card := range l.deck.Cards {
		if card.Role == "" || card.IsRecheck() || slices.Contains(rule.cards, card) {
			conditions = append(conditions, card.fits)
		}
	}
	names = []string{"voice_call"}
	for _, each := range slices.Concat(slices.Concat(conditions...)...) {
		if name := l.variables[each.of].name; slices.Contains(flagNames, name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
