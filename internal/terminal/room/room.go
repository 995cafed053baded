// Package room joins a terminal to its center's other desks. For a desk that has no hub it does nothing but look, now and then, whether it has joined one.
package room

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal/desk"
	"hinomi/session"
	"hinomi/storage"
)

// lookInterval is how soon a running terminal notices "hinomi join" or "hinomi leave".
const lookInterval = 2 * time.Second

var errNotAsked = phrase.New("that desk is no longer asking for this transfer")

// Room is safe for concurrent use, once Attach has been called.
type Room struct {
	dataDir string
	journal *storage.Journal
	wall    bool
	desk    *desk.Desk
	member  atomic.Pointer[member.Member] // nil without a hub
	look    chan struct{}
	changed chan struct{}

	mu       sync.Mutex
	name     string
	operator string
	asks     []hub.Transfer
	seen     []member.DeskState // whose silence has been acknowledged
	alarmed  bool
	fault    error // why the desk's membership cannot be used
}

// New returns the room of a data folder. A wall screen is not counted among the desks.
func New(dataDir string, journal *storage.Journal, wall bool) *Room {
	return &Room{dataDir: dataDir, journal: journal, wall: wall, look: make(chan struct{}, 1), changed: make(chan struct{}, 1)}
}

// Journal returns the journal for the desk. It tells the room of each commit, and waits for nothing more.
func (r *Room) Journal() desk.Journal { return watched{r.journal, r} }

type watched struct {
	*storage.Journal
	room *Room
}

func (w watched) Commit(ctx context.Context, batch storage.Batch) error {
	err := w.Journal.Commit(ctx, batch)
	isNews := func(event session.Event) bool { return event.Kind != session.FrameIn && event.Kind != session.FrameOut }
	if m := w.room.member.Load(); m != nil && slices.ContainsFunc(batch.Events, isNews) {
		m.Committed()
	}
	return err
}

// Attach gives the room its desk.
func (r *Room) Attach(d *desk.Desk) { r.desk = d }

func raise(signal chan struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}

// Changed signals, to one receiver, that there is a newer view.
func (r *Room) Changed() <-chan struct{} { return r.changed }

// Look has the room notice at once that the desk has joined or left.
func (r *Room) Look() { raise(r.look) }

// Member returns nil for a desk with no hub.
func (r *Room) Member() *member.Member { return r.member.Load() }

// View returns nil for a desk with no hub.
func (r *Room) View() *member.View {
	if m := r.Member(); m != nil {
		return m.View()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.fault != nil {
		return &member.View{Fault: r.fault}
	}
	return nil
}

// Run follows the desk's membership until ctx ends.
func (r *Room) Run(ctx context.Context) {
	for ctx.Err() == nil {
		var fault error
		if member.Joined(r.dataDir) && r.journal.Writable() {
			fault = r.attend(ctx)
		}
		r.mu.Lock()
		r.fault = fault
		r.mu.Unlock()
		r.pause(ctx)
	}
}

func (r *Room) pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-r.look:
	case <-time.After(lookInterval):
	}
}

// attend returns when the desk has left its hub, or ctx has ended.
func (r *Room) attend(ctx context.Context) error {
	m, err := member.Open(ctx, r.dataDir, &r.journal.Reader, r.wall)
	if err != nil {
		return err
	}
	working, stop := context.WithCancel(ctx)
	var worker sync.WaitGroup
	r.member.Store(m)
	worker.Go(func() { m.Run(working, forMember{r}) })
	for ctx.Err() == nil && member.ID(r.dataDir) == m.View().Self {
		r.pause(ctx)
	}
	stop()
	worker.Wait()
	r.member.Store(nil)
	if hasLeft := ctx.Err() == nil; !hasLeft {
		return nil
	}
	r.sound(nil)
	return errors.Join(r.journal.CloseMirror(), member.DropMirror(r.dataDir))
}

// Introduce sets the names that the desk's pulse has.
func (r *Room) Introduce(deskName, operator string) {
	if deskName == "" {
		deskName, _ = os.Hostname()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.name, r.operator = deskName, operator
}

// Name returns the desk's, as the others see it.
func (r *Room) Name() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.name
}

// Ask asks any supervisor in the room to approve a transfer.
func (r *Room) Ask(transfer hub.Transfer) error {
	m := r.Member()
	if m == nil || !m.View().Connected {
		return member.ErrAway
	}
	r.Withdraw(transfer.CallID)
	r.mu.Lock()
	r.asks = append(r.asks, transfer)
	r.mu.Unlock()
	m.SendPulse()
	return nil
}

// Withdraw takes back what has been asked for a call.
func (r *Room) Withdraw(callID string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.asks = slices.DeleteFunc(slices.Clone(r.asks), func(asked hub.Transfer) bool { return asked.CallID == callID })
}

// Asks returns the transfers that wait for approval, of the calls that are still open.
func (r *Room) Asks() []hub.Transfer {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.asks = slices.DeleteFunc(slices.Clone(r.asks), func(asked hub.Transfer) bool {
		call := r.desk.Call(asked.CallID)
		return call == nil || call.State() != session.Talking
	})
	return r.asks
}

// Unseen returns the desks that have fallen silent since someone last said that they had seen that.
func (r *Room) Unseen() []member.DeskState {
	silent := r.View().Silent()
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.DeleteFunc(silent, func(d member.DeskState) bool {
		return slices.ContainsFunc(r.seen, func(seen member.DeskState) bool { return seen.ID == d.ID && seen.HeardAt.Equal(d.HeardAt) })
	})
}

// SeeSilence stops the alarm for the desks that are silent now.
func (r *Room) SeeSilence() {
	silent := r.View().Silent()
	r.mu.Lock()
	r.seen = silent
	r.mu.Unlock()
	r.desk.Log("silence-seen", "")
	r.sound(nil)
}

func (r *Room) sound(unseen []member.DeskState) {
	r.mu.Lock()
	was := r.alarmed
	r.alarmed = len(unseen) > 0 && !r.wall
	now := r.alarmed
	r.mu.Unlock()
	if now != was {
		r.desk.SetRoomAlarm(now)
	}
	if now && !was {
		r.desk.Log("desk-silent", unseen[0].Name)
	}
}

// forMember is the terminal as package member needs it.
type forMember struct{ room *Room }

func (f forMember) Calls() []*session.Call { return f.room.desk.Calls() }

func (f forMember) Pulse() hub.Pulse {
	r := f.room
	pulse := hub.Pulse{LinkUp: r.desk.Snapshot().Link.Up, Asks: r.Asks()}
	r.mu.Lock()
	defer r.mu.Unlock()
	pulse.Name, pulse.Operator = r.name, r.operator
	return pulse
}

func (f forMember) SettleElsewhere(callID string, elsewhere session.Elsewhere) error {
	return f.room.desk.SettleElsewhere(callID, elsewhere)
}

// Hear makes a transfer only if it is the very one that this desk is asking for.
func (f forMember) Hear(word hub.Word) error {
	r := f.room
	if decided := cmp.Or(word.Approves, word.Refuses); decided != nil {
		if !slices.Contains(r.Asks(), *decided) {
			return errNotAsked
		}
		r.Withdraw(decided.CallID)
	}
	if asked := word.Approves; asked != nil {
		return r.desk.Refer(asked.CallID, session.Referral{To: asked.To, Tel: asked.Tel, Memo: asked.Memo, ApprovedBy: word.Supervisor})
	}
	return r.desk.Advise(word.CallID, word.Supervisor, word.Note)
}

func (f forMember) Changed() {
	f.room.sound(f.room.Unseen())
	raise(f.room.changed)
}
