// Package player plays scenarios on a gateway: their callers, and the centers that nobody staffs.
//
// Like the gateway's, its methods are for the gateway's loop.
package player

import (
	"math/rand/v2"
	"slices"
	"time"

	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/triage/cards"
)

// After a call that should be called back, the drill waits this long for that.
const callBackGrace = 45 * time.Second

// Player is where scenarios are played.
type Player struct {
	Gateway *gateway.Gateway
	Deck    *cards.Deck // by which cards are recognised
	Desk    *desk.Desk  // that takes voice calls, or nil
	Random  *rand.Rand
	Speed   int  // by which people's delays are divided; 0 for none
	English bool // Japanese callers open in English, for a trainee who reads that

	handovers map[string]handover // by uid
	callers   int                 // so far; each gets the next spot
}

func (s *Player) after(delay time.Duration, work func()) {
	s.Gateway.After(delay/time.Duration(max(1, s.Speed)), work)
}

func seconds(count int) time.Duration { return time.Duration(count) * time.Second }

// Run is a scenario being played.
type Run struct {
	callers []caller
}

// caller is an actor or a voiceActor.
type caller interface {
	dial()
	left() bool
	awaitsCallBack() bool
	inject(event scenario.Event) error
	stop()
	part() Part
}

// Play registers a scenario's callers at the locations's center, and has them call.
func (s *Player) Play(played *scenario.Scenario, locations Locations) (*Run, error) {
	if played.NeedsBorder() && !locations.HasBorder() {
		return nil, ErrNoBorder
	}
	if played.HasVoice() && s.Desk == nil {
		return nil, ErrNoVoice
	}
	run := new(Run)
	for _, call := range played.Calls {
		var a caller
		var err error
		if call.Voice != "" {
			a = s.castVoice(call, locations, s.callers)
		} else {
			a, err = s.cast(call, locations, s.callers)
		}
		if err != nil {
			return nil, err
		}
		s.callers++
		run.callers = append(run.callers, a)
		s.after(seconds(call.After), a.dial)
	}
	return run, nil
}

// Over reports whether every caller has called, and has nothing more to do with the center.
func (r *Run) Over() bool {
	return !slices.ContainsFunc(r.callers, func(a caller) bool { return !a.left() || a.awaitsCallBack() })
}

// Stop takes the callers off the register, and keeps those who have not yet called from calling.
func (r *Run) Stop() {
	for _, a := range r.callers {
		a.stop()
	}
}

// Part is what became of one caller.
type Part struct {
	Call        scenario.Call
	CallIDs     []string          // with the center, oldest first
	Volunteered []string          // what the caller said unasked
	Scene       Spot              // where the caller is now
	Cancelled   bool              // the first call, before it was answered
	Spoken      map[string]string // by card: the answer that a voice caller gave, or what a typed one must hold
	Done        bool              // with the center, but for any call-back
	Changes     []Change
}

// Change is a moment from which other answers are true.
type Change struct {
	At   time.Time
	Taps []string
}

// TrueAt returns the answers that were true at a time. Of two to one question, the earlier in the list counts.
func (p Part) TrueAt(at time.Time) []string {
	taps := slices.Clone(p.Call.Taps)
	for _, change := range p.Changes {
		if !change.At.After(at) {
			taps = slices.Concat(change.Taps, taps)
		}
	}
	return taps
}

// Parts returns one for each of the scenario's calls.
func (r *Run) Parts() (parts []Part) {
	for _, a := range r.callers {
		parts = append(parts, a.part())
	}
	return parts
}

// Inject makes something happen now in the call with this Call-ID.
func (r *Run) Inject(callID string, event scenario.Event) error {
	for _, a := range r.callers {
		if slices.Contains(a.part().CallIDs, callID) {
			return a.inject(event)
		}
	}
	return gateway.ErrNoChat
}
