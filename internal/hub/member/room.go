package member

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
	"hinomi/session"
	"hinomi/storage"
)

// silenceLimit is longer than a restart by the watchdog, and shorter than the 15 s after which the gateway ends a desk's calls.
const silenceLimit = 10 * time.Second

var errHubDown = phrase.New("one of the three hubs is down; the other two carry on")

var errTwin = phrase.New("another terminal uses this desk's credential; each desk must join with its own invitation")

// room is what a member knows of the others. The member's lock guards it.
type room struct {
	self      string
	addresses []string
	center    hub.Center
	pulses    map[string]heard
	copies    map[int64]storage.Copy // of the other desks, as far as they bear on the board or on a call here
	breaks    []storage.Break

	metAt     time.Time // zero while there is no connection
	partedAt  time.Time
	caughtUp  bool // at any time on this connection
	fault     error
	sendFault error
	takeFault error
	twinAt    time.Time
	hubsDown  int
}

type heard struct {
	hub.Pulse
	at time.Time
}

func newRoom(self string, addresses []string) room {
	return room{self: self, addresses: addresses, pulses: map[string]heard{}, copies: map[int64]storage.Copy{}, partedAt: time.Now()}
}

func (r *room) meet(now time.Time) {
	r.metAt = now
	r.caughtUp = false
	r.fault, r.sendFault = nil, nil
}

func (r *room) part(fault error, now time.Time) {
	if !r.metAt.IsZero() {
		r.partedAt = now
	}
	r.metAt = time.Time{}
	r.fault = fault
}

func (r *room) advance(behind uint64) { r.caughtUp = r.caughtUp || behind == 0 }

// hear reports whether a pulse says anything new.
func (r *room) hear(from string, pulse hub.Pulse, fromTwin bool, now time.Time) bool {
	if fromTwin {
		r.twinAt = now
		return false
	}
	last := r.pulses[from]
	r.pulses[from] = heard{pulse, now}
	return !reflect.DeepEqual(last.Pulse, pulse) || now.Sub(last.at) > silenceLimit
}

func (r *room) take(changed []storage.Copy) {
	now := time.Now()
	for _, c := range changed {
		r.copies[c.ID] = c
		if !matters(c.Call, now) {
			delete(r.copies, c.ID)
		}
	}
}

// matters is false for most copies: those of desks at which a call only rang.
func matters(call *session.Call, now time.Time) bool {
	const longestCall = 24 * time.Hour
	switch {
	case call == nil:
		return false
	case call.State() == session.Ringing:
		return now.Sub(call.RangAt) < session.SameRing
	case call.State() == session.Talking:
		return now.Sub(call.RangAt) < longestCall
	}
	return now.Sub(call.EndedAt) < longestCall && deedIn(call) != ""
}

// presence is only judged by a desk that has itself been listening for long enough.
func (r *room) presence(id string, now time.Time) Presence {
	last, known := r.pulses[id]
	switch {
	case r.metAt.IsZero():
		return Unknown
	case known && last.Leaving:
		return Off
	case known && now.Sub(last.at) < silenceLimit:
		return Present
	case now.Sub(r.metAt) < silenceLimit:
		return Unknown
	case known:
		return Silent
	}
	return Off
}

func (r *room) view(now time.Time) *View {
	maps.DeleteFunc(r.copies, func(_ int64, c storage.Copy) bool { return !matters(c.Call, now) })
	v := &View{Self: r.self, Addresses: r.addresses, Connected: !r.metAt.IsZero(), AwaySince: r.partedAt, Editions: r.center.Editions}
	v.CaughtUp = v.Connected && r.caughtUp
	v.Fault = cmp.Or(r.fault, r.sendFault, r.takeFault)
	if r.hubsDown > 0 {
		v.Fault = cmp.Or(v.Fault, errHubDown)
	}
	if now.Sub(r.twinAt) < silenceLimit {
		v.Fault = errTwin
	}
	for _, member := range r.center.Members {
		last := r.pulses[member.ID]
		state := DeskState{ID: member.ID, Pulse: last.Pulse, Presence: r.presence(member.ID, now), HeardAt: last.at}
		state.Name = cmp.Or(member.Name, member.ID)
		state.Listed = !member.Wall && !member.Revoked
		if index := slices.IndexFunc(r.breaks, func(b storage.Break) bool { return b.Desk == member.ID }); index >= 0 {
			state.BrokenAt = r.breaks[index].At
		}
		v.Desks = append(v.Desks, state)
	}
	slices.SortStableFunc(v.Desks, func(a, b DeskState) int {
		return cmp.Or(cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name))
	})
	v.copies = make(map[string][]storage.Copy, len(r.copies))
	for _, c := range r.copies {
		v.copies[c.Call.ID] = append(v.copies[c.Call.ID], c)
	}
	return v
}

// watch makes a new view whenever there is news, and settles the desk's calls by it.
func (m *Member) watch(ctx context.Context, desk Desk) {
	const leastGap = 20 * time.Millisecond // so that a backlog makes few views
	for hasNews := true; ; {
		m.mu.Lock()
		view := m.room.view(time.Now())
		m.mu.Unlock()
		last := m.view.Swap(view)
		for _, call := range desk.Calls() {
			if verdict, isNew := view.verdict(call); isNew {
				_ = desk.SettleElsewhere(call.ID, verdict) // the call may have left the desk since
			}
		}
		if hasNews || !slices.EqualFunc(view.Desks, last.Desks, func(a, b DeskState) bool { return a.Presence == b.Presence }) {
			desk.Changed()
		}
		time.Sleep(leastGap)
		select {
		case <-ctx.Done():
			return
		case <-m.news:
			hasNews = true
		case <-m.review:
			hasNews = false
		case <-time.After(pulseInterval):
			hasNews = false
		}
	}
}
