package scenario

import "slices"

// A center's scenario may name answers and cards that the built-in cards no longer have. These stand in for them.
var (
	formerAnswers = map[string][]string{
		"signs_of_life": {"alert", "usual_breath"}, "stopping": {"hard"}, "not_stopping": {"not_hard"},
		"sweat_and_pale": {"cold_sweat", "pale"}, "neither": {"no_sweat", "usual_colour"},
	}
	formerCards = map[string]string{"arrest_own": "breathing_own"}
)

// rename lets a scenario that was written for the first built-in cards play with today's.
func (c *checker) rename(call *Call) {
	var standIns []string
	call.Taps = slices.DeleteFunc(call.Taps, func(tap string) bool {
		retired := formerAnswers[tap] != nil && !c.isAnswer(tap)
		if retired {
			standIns = append(standIns, formerAnswers[tap]...)
		}
		return retired
	})
	call.Taps = append(call.Taps, standIns...) // last, as the scenario's own answers are more exact
	call.standIns = len(standIns)
	renameCard := func(id *string) {
		if successor := formerCards[*id]; successor != "" && !c.isCard(*id) {
			*id = successor
		}
	}
	for i := range call.Expect.Tell {
		renameCard(&call.Expect.Tell[i])
	}
	for i := range call.Facts {
		renameCard(&call.Facts[i].About)
	}
}
