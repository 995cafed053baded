package session

import (
	"errors"
	"slices"
	"time"
)

// Config says who the terminal is and which calls it takes.
type Config struct {
	Center           string   // our center's identifier (8.5)
	Host             string   // this machine, for Via (8.12.1)
	Instance         string   // letters and digits that no other run of any desk uses, for Message-IDs (8.6)
	MaxCalls         int      // text calls, ringing and talking; 0 for no limit
	RefusedLanguages []string // answered with 488; "ja" never is (9.6)
	SwapCallBack     bool     // write a CALLBACK's From and To as the example of 5.14 does
	Drill            bool     // marks every call as a drill
	Desk             string   // its name, for the record of each call that it answers
}

// Output is what one input gives rise to. Commit Events before sending Frames.
type Output struct {
	Events  []Event
	Frames  [][]byte
	Changed []*Call // the calls that Events changed, as they are now
}

// Terminal holds the calls of one desk. It is not safe for concurrent use.
type Terminal struct {
	config  Config
	dialogs []*dialog // oldest first
	byID    map[string]*dialog

	linked    bool
	heardLast time.Time // while the link is down, when it last worked
	operator  string
	messages  int // written by this instance

	// The input in hand.
	now     time.Time
	actor   string
	out     Output
	changed map[*dialog]struct{}
}

// New returns a terminal with no calls and its link down.
func New(config Config) *Terminal {
	return &Terminal{config: config, byID: map[string]*dialog{}, changed: map[*dialog]struct{}{}}
}

// Restore brings back the calls in events before any other input. lastLinked is when the link was
// last known to work. An event that cannot be read is passed over and reported.
func (t *Terminal) Restore(now time.Time, events []Event, lastLinked time.Time) error {
	var faults []error
	for _, event := range events {
		if event.CallID == "" {
			continue
		}
		if earlier := t.byID[event.CallID]; earlier != nil && event.startsAfresh() {
			t.rename(earlier)
		}
		d, known := t.byID[event.CallID]
		if !known {
			d = new(dialog)
		}
		faults = append(faults, d.replay(event))
		if !known && d.call.ID != "" {
			t.add(d)
		}
	}
	// Adding to now keeps its monotonic reading, so that a later jump of the clock moves no timer.
	since := func(at time.Time) time.Time { return now.Add(min(0, at.Sub(now))) }
	for _, d := range t.dialogs {
		d.deadline = since(d.call.RangAt).Add(ringLimit)
		if d.hangingUp() {
			d.deadline = since(d.call.EndedAt).Add(answerPatience)
		}
	}
	t.heardLast = since(lastLinked)
	return errors.Join(faults...)
}

// SetCenter changes our identifier, for the requests that are written from now on.
func (t *Terminal) SetCenter(id string) { t.config.Center = id }

// Reconfigure changes the settings, for what is written and received from now on. The Instance and Drill stay as they were.
func (t *Terminal) Reconfigure(config Config) {
	config.Instance = t.config.Instance
	config.Drill = t.config.Drill
	t.config = config
}

// Calls returns the calls on the desk, oldest first. A call that has not changed keeps its pointer.
func (t *Terminal) Calls() []*Call {
	calls := make([]*Call, len(t.dialogs))
	for i, d := range t.dialogs {
		calls[i] = d.snapshot()
	}
	return calls
}

// LinkUp says that frames can be sent. All that is unanswered goes out again at once.
func (t *Terminal) LinkUp(now time.Time) Output {
	t.now = now
	for _, d := range t.dialogs {
		t.expire(d)
	}
	t.linked = true
	t.log("", linkUpKind, []byte("{}"))
	for _, d := range t.dialogs {
		d.response = repeater{}
		for i := range d.pending {
			d.pending[i] = pending{request: d.pending[i].request}
		}
		refused := d.call.State() == Ended && d.call.AnsweredAt.IsZero() && now.Sub(d.call.EndedAt) < refusalMemory
		if refused && t.byID[d.wireID()] == d {
			t.respondToInvite(d)
		}
	}
	return t.Tick(now)
}

// LinkDown says that the link has not worked since heardLast.
func (t *Terminal) LinkDown(now, heardLast time.Time) Output {
	t.now = now
	if t.linked {
		t.linked, t.heardLast = false, heardLast
		t.log("", linkDownKind, []byte("{}"))
	}
	return t.Tick(now)
}

func (t *Terminal) add(d *dialog) {
	t.dialogs = append(t.dialogs, d)
	t.byID[d.call.ID] = d
}

func (t *Terminal) send(callID string, frame []byte) {
	if t.linked {
		t.log(callID, FrameOut, frame)
		t.out.Frames = append(t.out.Frames, frame)
	}
}

func (t *Terminal) respondToInvite(d *dialog) {
	if d.call.Voice == nil {
		t.send(d.call.ID, d.invite.Respond(d.inviteStatus(), t.now))
	}
}

// flush ends the input in hand.
func (t *Terminal) flush() Output {
	out := t.out
	for d := range t.changed {
		out.Changed = append(out.Changed, d.snapshot())
	}
	slices.SortFunc(out.Changed, func(a, b *Call) int { return a.RangAt.Compare(b.RangAt) })
	t.out = Output{}
	clear(t.changed)
	return out
}
