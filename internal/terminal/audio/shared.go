package audio

import (
	"context"
	"slices"
	"sync"

	"hinomi/internal/base/loop"
	"hinomi/internal/terminal/desk"
	"hinomi/session"
)

// Player is a Speaker, or what stands in for one.
type Player interface {
	desk.Speaker
	SetVolume(percent int)
}

// Shared shares a terminal's speaker with a drill, and stops the drill's clock whenever a real call
// needs the dispatcher. That happens on the desk's loop, so it does not wait for the window.
// It is safe for concurrent use.
type Shared struct {
	Player

	mu         sync.Mutex
	own, guest desk.Tone
	busy       bool
	clock      *loop.Loop // the drill's, or nil
}

// Play sets the terminal's own tone.
func (s *Shared) Play(tone desk.Tone) { s.change(func() { s.own = tone }) }

// Observe takes the real calls, at each change.
func (s *Shared) Observe(calls []*session.Call) {
	s.change(func() {
		s.busy = slices.ContainsFunc(calls, func(call *session.Call) bool { return call.State() != session.Ended || call.Unnoticed })
	})
}

func (s *Shared) change(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
	tone := s.own
	if s.clock != nil && s.busy {
		s.clock.Pause(true)
	}
	if s.clock != nil && !s.clock.Paused() && tone < desk.AlarmTone {
		tone = max(tone, s.guest)
	}
	s.Player.Play(tone)
}

// Busy reports whether a real call is ringing, open or waiting to be acknowledged.
func (s *Shared) Busy() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.busy
}

// Admit takes a drill's clock, until ctx ends, and returns the drill's speaker.
func (s *Shared) Admit(ctx context.Context, clock *loop.Loop) Player {
	s.change(func() { s.clock, s.guest = clock, desk.Silence })
	context.AfterFunc(ctx, func() {
		s.change(func() {
			if s.clock == clock {
				s.clock = nil
			}
		})
	})
	return guestSpeaker{s, clock}
}

// Pause stops the drill or, unless the terminal is busy, lets it go on.
func (s *Shared) Pause(paused bool) {
	s.change(func() {
		if s.clock != nil {
			s.clock.Pause(paused || s.busy)
		}
	})
}

type guestSpeaker struct {
	shared *Shared
	clock  *loop.Loop
}

func (guestSpeaker) Run(context.Context, func(error)) {}
func (guestSpeaker) SetVolume(int)                    {}

func (g guestSpeaker) Play(tone desk.Tone) {
	g.shared.change(func() {
		if g.shared.clock == g.clock {
			g.shared.guest = tone
		}
	})
}

// Mute is a Player that makes no sound.
type Mute struct{}

// Run returns at once.
func (Mute) Run(context.Context, func(error)) {}

// Play does nothing.
func (Mute) Play(desk.Tone) {}

// SetVolume does nothing.
func (Mute) SetVolume(int) {}
