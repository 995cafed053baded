package notify

import (
	"slices"
	"sync/atomic"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

// The events.
const (
	Ring     = "ring"
	Answer   = "answer"
	End      = "end"
	LinkDown = "link_down"
	LinkUp   = "link_up"
	Dispatch = "dispatch"
	Test     = "test"
)

// Event is a released format: add fields, never rename or remove one.
type Event struct {
	Event       string    `json:"event"`
	At          time.Time `json:"at"`
	Center      string    `json:"center"`
	Desk        string    `json:"desk"`
	Ringing     int       `json:"ringing"` // calls, after the event
	Open        int       `json:"open"`
	Call        *Call     `json:"call,omitempty"`
	Handover    *Handover `json:"dispatch,omitempty"`
	JournalHead string    `json:"journal_head,omitempty"`
}

// Call is what an Event tells of one.
type Call struct {
	CallID       string          `json:"call_id"`
	Class        session.Class   `json:"class"`
	Kind         wire.Service    `json:"kind"`
	Outcome      session.Outcome `json:"outcome"`
	RangAt       time.Time       `json:"rang_at"`
	AnsweredAt   time.Time       `json:"answered_at,omitzero"`
	EndedAt      time.Time       `json:"ended_at,omitzero"`
	DispatchedAt time.Time       `json:"dispatched_at,omitzero"`
	Operators    []string        `json:"operators,omitempty"`
	Voice        bool            `json:"voice,omitempty"`

	Number   string           `json:"number,omitempty"`
	Site     session.Site     `json:"site,omitzero"`
	Name     string           `json:"name,omitempty"`
	Address  string           `json:"address,omitempty"`
	Scene    string           `json:"scene,omitempty"`
	Position session.Position `json:"position,omitzero"`
}

// callCounts is the number of calls in each state.
type callCounts [session.Ended + 1]int

// deskFacts is what the settings put into each event.
type deskFacts struct {
	center   config.Center
	personal bool
}

// watcher derives events from one state of the desk and the next.
type watcher struct {
	desk atomic.Pointer[deskFacts]

	started, linkDown bool
	calls             []*session.Call
	states            map[string]session.State
}

func (w *watcher) event(name string, now time.Time) Event {
	center := w.desk.Load().center
	return Event{Event: name, At: now.In(wire.JST()).Truncate(time.Millisecond), Center: center.ID, Desk: center.Desk}
}

func (w *watcher) describe(call *session.Call) *Call {
	jst := wire.JST()
	told := &Call{
		CallID: call.ID, Class: call.Class(), Kind: call.Kind(), Outcome: call.Outcome, Operators: call.Operators(),
		Voice: call.Voice != nil, RangAt: call.RangAt.In(jst), AnsweredAt: call.AnsweredAt.In(jst), EndedAt: call.EndedAt.In(jst),
		DispatchedAt: call.DispatchedAt().In(jst),
	}
	personal := w.desk.Load().personal
	if personal {
		told.Name = textfold.OneLine(call.Invitation.Caller.Person.Name, 100)
		told.Address = call.Place().Address()
		told.Scene = call.Scene.Name
		told.Position = call.Position()
	}
	if personal && told.Voice {
		told.Number, told.Site = call.Voice.Number, call.Voice.Site
	}
	return told
}

// Observe takes each state of the desk, from one goroutine, and never waits. Of the first, which a
// restart brings back, it tells only what still rings.
func (n *Notifier) Observe(now time.Time, calls []*session.Call, linkDown bool) {
	if n.started && linkDown == n.linkDown && slices.Equal(calls, n.calls) {
		return
	}
	var counts callCounts
	states := make(map[string]session.State, len(calls))
	for _, call := range calls {
		states[call.Key()] = call.State()
		counts[call.State()]++
	}
	for _, c := range n.dispatchSenders {
		c.owe(n.owedTo(c.name, calls, counts))
	}
	tell := func(name string, call *Call) {
		event := n.event(name, now)
		event.Ringing = counts[session.Ringing]
		event.Open = counts[session.Talking]
		event.Call = call
		n.tell(event)
	}
	if linkDown && !n.linkDown {
		tell(LinkDown, nil)
	} else if n.linkDown && !linkDown {
		tell(LinkUp, nil)
	}
	for _, call := range calls {
		if was, known := n.states[call.Key()]; (!known || was != call.State()) && (n.started || call.State() == session.Ringing) {
			tell([]string{session.Ringing: Ring, session.Talking: Answer, session.Ended: End}[call.State()], n.describe(call))
		}
	}
	n.started = true
	n.linkDown = linkDown
	n.calls = calls
	n.states = states
}
