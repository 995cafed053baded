package station

import (
	"context"
	"slices"
	"sync"

	"hinomi/internal/loop"
	"hinomi/internal/sound"
	"hinomi/session"
)

// Host shares a terminal's speaker with a drill, and stops the drill's clock whenever a real call
// needs the dispatcher. That happens on the desk's loop, so it does not wait for the window.
// It is safe for concurrent use.
type Host struct {
	Speaker

	mu         sync.Mutex
	own, guest sound.Tone
	busy       bool
	clock      *loop.Loop // the drill's, or nil
}

// Play sets the terminal's own tone.
func (h *Host) Play(tone sound.Tone) { h.change(func() { h.own = tone }) }

func (h *Host) observe(calls []*session.Call) {
	h.change(func() {
		h.busy = slices.ContainsFunc(calls, func(call *session.Call) bool { return call.State() != session.Ended || call.Unnoticed })
	})
}

func (h *Host) change(change func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	change()
	tone := h.own
	if h.clock != nil && h.busy {
		h.clock.Pause(true)
	}
	if h.clock != nil && !h.clock.Paused() && tone < sound.Alarm {
		tone = max(tone, h.guest)
	}
	h.Speaker.Play(tone)
}

// Busy reports whether a real call is ringing, open or waiting to be acknowledged.
func (h *Host) Busy() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.busy
}

// Admit takes a drill's clock, until ctx ends, and returns the drill's speaker.
func (h *Host) Admit(ctx context.Context, clock *loop.Loop) Speaker {
	h.change(func() { h.clock, h.guest = clock, sound.Silence })
	context.AfterFunc(ctx, func() {
		h.change(func() {
			if h.clock == clock {
				h.clock = nil
			}
		})
	})
	return guestSpeaker{h, clock}
}

// Pause stops the drill or, unless the terminal is busy, lets it go on.
func (h *Host) Pause(paused bool) {
	h.change(func() {
		if h.clock != nil {
			h.clock.Pause(paused || h.busy)
		}
	})
}

type guestSpeaker struct {
	host  *Host
	clock *loop.Loop
}

func (guestSpeaker) Run(context.Context, func(error)) {}
func (guestSpeaker) SetVolume(int)                    {}

func (g guestSpeaker) Play(tone sound.Tone) {
	g.host.change(func() {
		if g.host.clock == g.clock {
			g.host.guest = tone
		}
	})
}
