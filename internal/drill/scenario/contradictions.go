package scenario

import (
	"errors"
	"fmt"
	"slices"

	"hinomi/internal/triage/cards"
)

var (
	// These answers claim nothing, and are tapped only where no other fits.
	vagueAnswers = []string{"dont_know", "something_else"}
	// Several answers about these findings can be true together, unless one of them denies the rest.
	manyValued = []string{"complaint", "history", "situation", "body_part", "burning", "cause", "reading"}
	// These values are of different findings, and still cannot be true together: nobody calls while unresponsive, or stays alert without breathing.
	impossible = [][2]string{{"self", "unresponsive"}, {"self", "not_breathing"}, {"alert", "not_breathing"}, {"alert", "gasping"}}
	// The answers of each set differ, but say the same or add to each other.
	agreeing = [][]string{
		{"locked", "will_unlock"}, {"locked", "cannot_unlock"}, {"laboured", "hard"}, {"usual_breath", "not_hard"},
		{"pale", "blue_lips"}, {"vomited", "vomited_blood"}, {"drowsy", "fainting"},
	}
)

// claim is what a tap says of a finding.
type claim struct{ tap, finding, value string }

func (c claim) contradicts(other claim) bool {
	aboutThePin := func(c claim) bool { return c.value == "there" || c.value == "elsewhere" }
	switch {
	case slices.Contains(impossible, [2]string{c.value, other.value}), slices.Contains(impossible, [2]string{other.value, c.value}):
		return true
	case c.finding != other.finding, c.value == other.value, c.tap == other.tap, aboutThePin(c) != aboutThePin(other):
		return false
	case slices.Contains(manyValued, c.finding):
		return c.value == "no_illness" || other.value == "no_illness"
	}
	return !slices.ContainsFunc(agreeing, func(set []string) bool { return slices.Contains(set, c.value) && slices.Contains(set, other.value) })
}

// Contradictions names the taps that cannot be true together, in each call and in each event. Such a scenario
// still plays, with the earlier tap winning, so that a file that once played always does.
func (s *Scenario) Contradictions(deck *cards.Deck) (err error) {
	for i, call := range s.Calls {
		check := func(key string, taps []string) {
			for _, pair := range conflicts(claimsOf(taps, deck)) {
				problem := fmt.Sprintf("the taps %q and %q contradict each other about %s", pair[0].tap, pair[1].tap, pair[0].finding)
				err = errors.Join(err, s.file.Fault(fmt.Sprint("calls.", i, ".", key), problem))
			}
		}
		check("taps", call.Taps[:len(call.Taps)-call.standIns])
		for j, event := range call.Events {
			check(fmt.Sprint("events.", j, ".taps"), event.Taps)
		}
	}
	return err
}

func claimsOf(taps []string, deck *cards.Deck) (claims []claim) {
	for _, tap := range taps {
		for _, finding := range deck.Meanings(tap) {
			if !slices.Contains(vagueAnswers, tap) {
				claims = append(claims, claim{tap, finding.Key, finding.Value})
			}
		}
	}
	return claims
}

// conflicts returns one pair for each two taps that give a finding different values.
func conflicts(claims []claim) (pairs [][2]claim) {
	for i, first := range claims {
		for _, second := range claims[i+1:] {
			known := slices.ContainsFunc(pairs, func(pair [2]claim) bool { return pair[0].tap == first.tap && pair[1].tap == second.tap })
			if first.contradicts(second) && !known {
				pairs = append(pairs, [2]claim{first, second})
			}
		}
	}
	return pairs
}
