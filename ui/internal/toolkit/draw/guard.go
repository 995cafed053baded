package draw

import (
	"slices"
	"time"
)

// reactionTime is for how long a click, or a second press of a key, is taken to be meant for what was there before.
const reactionTime = 600 * time.Millisecond

// vacancy is where a button or a call's card stood until it went without the user's doing.
type vacancy struct {
	area Rect
	name string
	at   time.Time
}

// noteVacancies compares two frames, of which the second was not the user's doing.
func (s *Stage) noteVacancies(before, after []region) {
	now := s.Now()
	s.vacancies = slices.DeleteFunc(s.vacancies, func(v vacancy) bool { return now.Sub(v.at) >= reactionTime })
	for _, old := range before {
		stays := func(r region) bool { return r.name == old.name && r.area == old.area }
		if old.name != "" && !slices.ContainsFunc(after, stays) {
			s.vacancies = append(s.vacancies, vacancy{old.area, old.name, now})
		}
	}
}

// justReplaced reports whether r has only now taken the place of something else at a point.
func (s *Stage) justReplaced(r region, at Point) bool {
	now := s.Now()
	var covered string // what lay on top there, before the first change that the user cannot have reacted to
	var changedAt time.Time
	for _, v := range s.vacancies {
		if now.Sub(v.at) < reactionTime && v.area.contains(at) && (changedAt.IsZero() || v.at.Equal(changedAt)) {
			covered, changedAt = v.name, v.at
		}
	}
	return r.name != "" && covered != "" && covered != r.name
}

// act does what the user has asked for, and draws the result, which they expect.
func (s *Stage) act(do func()) {
	do()
	s.acting = true
	s.Redraw()
	s.acting = false
}
