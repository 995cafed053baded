package desk

import (
	"maps"
	"slices"
	"time"

	"hinomi/client"
	"hinomi/internal/quake"
	"hinomi/session"
	"hinomi/storage"
)

// The first dial may take this long before it counts as a failure.
const dialGrace = 2 * time.Second

// Snapshot is the desk at one moment. It is never changed.
type Snapshot struct {
	Calls []*session.Call // oldest first

	Link      client.Status
	Unlinked  bool      // there is no Callee in the settings yet, which raises no alarm
	LinkSince time.Time // when it came up or went down

	JournalFault string // why events are not reaching the disk
	Damage       string // what could not be restored from the journal
	SetAside     string // where a damaged journal has been put, until someone has seen that
	SoundFault   string
	HushedUntil  time.Time
	ClockJump    time.Duration // of the machine's clock, which the desk follows once no call is live

	Alerts     []quake.Alert // the gravest first
	QuakeFault string
	// QuakeSilentSince is when the receiver was last heard, once that is longer ago than the center allows.
	QuakeSilentSince time.Time

	VoiceFaults VoiceFaults

	Downloads map[PhotoID]Download

	stored     map[string][]*session.Call // earlier calls from the journal, by the later one's ID
	roomAlarm  bool
	testUntil  time.Time
	quakeUntil time.Time
	floodUntil time.Time
	revision   int // of all but Calls and JournalFault
}

// Snapshot returns the present state.
func (d *Desk) Snapshot() *Snapshot { return d.shown.Load() }

// Calls returns those of the present state, oldest first.
func (d *Desk) Calls() []*session.Call { return d.Snapshot().Calls }

// Call returns the present state of the call with this ID, or nil.
func (d *Desk) Call(id string) *session.Call { return d.Snapshot().Call(id) }

// Changed signals, to one receiver, that there is a newer snapshot.
func (d *Desk) Changed() <-chan struct{} { return d.changed }

// Call returns the call with this ID, or nil.
func (s *Snapshot) Call(id string) *session.Call {
	return s.first(func(call *session.Call) bool { return call.ID == id })
}

// CallByKey returns the call with this Key, or nil. id is the ID that it last had.
func (s *Snapshot) CallByKey(id, key string) *session.Call {
	if call := s.Call(id); call != nil && call.Key() == key {
		return call
	}
	return s.Call(key)
}

// Oldest returns the oldest call in this state, or nil.
func (s *Snapshot) Oldest(state session.State) *session.Call {
	return s.first(func(call *session.Call) bool { return call.State() == state })
}

// LinkFailed reports whether the link is down for any reason but that we have only just started.
func (s *Snapshot) LinkFailed(now time.Time) bool {
	return !s.Link.Up && !s.Unlinked && (s.Link.Cause != "" || now.Sub(s.LinkSince) >= dialGrace)
}

func (s *Snapshot) first(matches func(*session.Call) bool) *session.Call {
	if index := slices.IndexFunc(s.Calls, matches); index >= 0 {
		return s.Calls[index]
	}
	return nil
}

// HasLiveCall reports whether a call is ringing or open.
func (s *Snapshot) HasLiveCall() bool {
	return s.first(func(call *session.Call) bool { return call.State() != session.Ended }) != nil
}

func (s *Snapshot) equals(other *Snapshot) bool {
	return other != nil && s.revision == other.revision && s.JournalFault == other.JournalFault && slices.Equal(s.Calls, other.Calls)
}

// edit returns the state for a change that the next snapshot must show.
func (d *Desk) edit() *Snapshot {
	d.state.revision++
	return &d.state
}

func (d *Desk) publish(now time.Time) {
	if folder := d.journal.SetAside(); folder != d.state.SetAside && !d.seenAside {
		d.edit().SetAside = folder
	}
	calls := d.calls.Calls()
	if steady, is := d.clock.(*steadyClock); is {
		if jump := steady.hold((&Snapshot{Calls: calls}).HasLiveCall()); jump != d.state.ClockJump {
			d.edit().ClockJump = jump
		}
	}
	snapshot := d.state
	snapshot.Calls = calls
	snapshot.JournalFault = describe(d.recorder.fault)
	d.speaker.Play(snapshot.tone(now))
	if d.observer != nil {
		d.observer(now, &snapshot)
	}
	last := d.shown.Load()
	if snapshot.equals(last) {
		return
	}
	d.shown.Store(&snapshot)
	if last != nil && len(snapshot.Calls) < len(last.Calls) || len(d.recalled)+len(d.located)+len(d.judged) > 6*len(calls) {
		maps.DeleteFunc(d.drafts, func(id string, _ storage.Draft) bool { return snapshot.Call(id) == nil })
		maps.DeleteFunc(d.located, func(id string, _ session.Position) bool { return snapshot.Call(id) == nil })
		maps.DeleteFunc(d.judged, func(id string, _ int) bool { return snapshot.Call(id) == nil })
		maps.DeleteFunc(d.recalled, func(id string, _ struct{}) bool { return snapshot.Call(id) == nil })
	}
	select {
	case d.changed <- struct{}{}:
	default:
	}
}
