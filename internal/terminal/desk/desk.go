// Package desk is the one loop that joins the session, the journal, the link and the speaker.
// Commands go in and snapshots come out. The loop waits for none of them.
package desk

import (
	"context"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"hinomi/client"
	"hinomi/internal/base/phrase"
	"hinomi/session"
	"hinomi/storage"
)

const heartbeatInterval = 3 * time.Second

// Link carries frames to and from the Callee. Send never blocks. Run and FetchPhoto do, until ctx ends.
type Link interface {
	Run(ctx context.Context, listener client.Listener)
	Send(frame []byte)
	FetchPhoto(ctx context.Context, url string, progress func(received, total int64)) ([]byte, error)
}

// Journal keeps the events. Its methods may wait for the disk, so the loop calls only SetAside and Writable.
type Journal interface {
	Desk(ctx context.Context, now time.Time) (storage.Desk, error)
	Commit(ctx context.Context, batch storage.Batch) error
	SetAside() string
	Writable() bool
	KeepPhoto(content []byte) (session.Photo, error)
	Earlier(ctx context.Context, call *session.Call) ([]*session.Call, error)
}

// Speaker plays the desk's tone. Play never blocks, and Run reports nil or why there is no sound.
type Speaker interface {
	Run(ctx context.Context, report func(error))
	Play(tone Tone)
}

// Parts are what a desk is made of.
type Parts struct {
	Session session.Config
	Link    Link
	Journal Journal
	Speaker Speaker
	Locator Locator // may be nil
	Triage  Triage  // may be nil
	Clock   Clock   // nil for the machine's
	// Unlinked is as in Snapshot, until Linked is called.
	Unlinked bool
	// Observer, if set, sees every state on the desk's loop, and must not wait.
	Observer func(now time.Time, state *Snapshot)
}

// Desk is safe for concurrent use. Its commands return once the snapshot shows their effect.
type Desk struct {
	clock       Clock
	link        Link
	journal     Journal
	speaker     Speaker
	locator     Locator
	triage      Triage
	observer    func(time.Time, *Snapshot)
	photoSlots  chan struct{}
	lookupSlots chan struct{}
	lookups     atomic.Int32
	judging     sync.Mutex // one message at a time, so that a flood takes one core at most
	pings       chan bool
	inbox       chan func(now time.Time)
	stopped     chan struct{}
	changed     chan struct{}
	shown       atomic.Pointer[Snapshot]

	// Only the loop touches these.
	calls      *session.Terminal
	recorder   *recorder
	drafts     map[string]storage.Draft
	asides     map[string]storage.Aside
	state      Snapshot // but for Calls and JournalFault, which publish fills in
	heartbeat  time.Time
	floodMeter floodMeter
	operator   string
	seenAside  bool
	recalled   map[string]struct{}              // by Call-ID
	located    map[string]session.Position      // last looked up, by Call-ID
	judged     map[string]int                   // the serial up to which lines have been judged for danger signs, by Call-ID
	spawn      func(work func(context.Context)) // runs work off the loop until Run ends
}

// New restores what the journal has on the desk. Nothing is sent or heard before Run.
func New(ctx context.Context, parts Parts) (*Desk, error) {
	if parts.Clock == nil {
		parts.Clock = &steadyClock{wall: time.Now}
	}
	now := parts.Clock.Now()
	saved, err := parts.Journal.Desk(ctx, now)
	if err != nil && parts.Journal.Writable() {
		return nil, phrase.Errorf("cannot read the open calls from the journal: %w", err)
	}
	if err != nil { // the first commit raises the alarm
		saved.Drafts = map[string]storage.Draft{}
	}
	d := &Desk{
		clock:       parts.Clock,
		link:        parts.Link,
		journal:     parts.Journal,
		speaker:     parts.Speaker,
		locator:     parts.Locator,
		observer:    parts.Observer,
		triage:      parts.Triage,
		judged:      map[string]int{},
		photoSlots:  make(chan struct{}, parallelPhotos),
		lookupSlots: make(chan struct{}, parallelLookups),
		pings:       make(chan bool),
		inbox:       make(chan func(time.Time)),
		stopped:     make(chan struct{}),
		changed:     make(chan struct{}, 1),
		calls:       session.New(parts.Session),
		recorder:    newRecorder(parts.Journal, parts.Link.Send),
		drafts:      saved.Drafts,
		asides:      map[string]storage.Aside{},
		recalled:    map[string]struct{}{},
		located:     map[string]session.Position{},
		state:       Snapshot{LinkSince: now, Unlinked: parts.Unlinked},
	}
	maps.Copy(d.asides, saved.Asides)
	if err := d.calls.Restore(now, saved.Events, saved.LinkedAt); err != nil {
		d.state.Damage = err.Error()
	}
	d.recorder.add(now, d.calls.DropUnanswered(now))
	d.publish(now)
	return d, nil
}

// Now returns the time by the desk's clock.
func (d *Desk) Now() time.Time { return d.clock.Now() }

// Run works until ctx ends. It returns an error if the journal could not take the last events.
func (d *Desk) Run(ctx context.Context) error {
	var workers sync.WaitGroup
	defer workers.Wait()
	defer close(d.stopped)
	d.spawn = func(work func(context.Context)) { workers.Go(func() { work(ctx) }) }
	d.spawn(func(ctx context.Context) { d.link.Run(ctx, listener{d}) })
	go d.speaker.Run(ctx, d.speakerReported) // not waited for: a sound driver can hang
	d.take(d.Now(), session.Output{Changed: d.calls.Calls()})

	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-ctx.Done():
			return d.recorder.finish(context.WithoutCancel(ctx))
		case work := <-d.inbox:
			work(d.Now())
		case err := <-d.recorder.results:
			d.recorder.committed(d.Now(), err)
		case d.pings <- d.recorder.fault != nil:
			continue
		case <-timer.C:
			d.tick(d.Now())
		}
		now := d.Now()
		d.recorder.advance(context.WithoutCancel(ctx), now)
		d.publish(now)
		timer.Reset(d.clock.Until(d.nextDue(now)))
	}
}

// Ping returns when the loop has come round, and says whether it holds events that the disk has not taken.
func (d *Desk) Ping() (unsaved bool) {
	select {
	case unsaved = <-d.pings:
	case <-d.stopped:
	}
	return unsaved
}

// take hands an input's output on, and starts the background work that its calls now need.
func (d *Desk) take(now time.Time, out session.Output) {
	d.recorder.add(now, out)
	for _, event := range out.Events {
		if event.Opens() {
			d.startAfresh(now, event.CallID, out.Changed)
		}
	}
	for _, call := range out.Changed {
		d.fetchPhotos(call)
		d.recall(call)
		d.locate(call)
		d.judge(call)
		d.askNext(now, call)
	}
}

// startAfresh forgets what was kept for an earlier call under a new call's ID. Its draft goes with it, if it is among changed.
func (d *Desk) startAfresh(now time.Time, callID string, changed []*session.Call) {
	delete(d.recalled, callID)
	delete(d.located, callID)
	delete(d.judged, callID)
	if _, recalled := d.state.stored[callID]; recalled {
		d.edit().stored = maps.Clone(d.state.stored)
		delete(d.state.stored, callID)
	}
	draft, aside := d.drafts[callID], d.asides[callID]
	if draft.IsEmpty() && aside == (storage.Aside{}) {
		return
	}
	delete(d.asides, callID)
	d.keepDraft(now, callID, storage.Draft{})
	for _, call := range changed {
		if call.ID == session.RefiledID(callID, call.RangAt) {
			d.asides[call.ID] = aside
			d.keepDraft(now, call.ID, draft)
		}
	}
}

func (d *Desk) tick(now time.Time) {
	d.take(now, d.calls.Tick(now))
	if d.beating() && !now.Before(d.heartbeat) {
		d.recorder.addHeartbeat(now)
		d.heartbeat = now.Add(heartbeatInterval)
	}
}

// beating reports whether a restart would need to know when the link last worked.
func (d *Desk) beating() bool { return d.state.Link.Up && d.Snapshot().HasLiveCall() }

func (d *Desk) nextDue(now time.Time) time.Time {
	next := now.Add(time.Minute)
	consider := func(at time.Time, applies bool) {
		if applies && at.Before(next) {
			next = at
		}
	}
	consider(d.calls.Next())
	consider(d.recorder.next())
	consider(d.heartbeat, d.beating())
	for _, at := range []time.Time{d.state.HushedUntil, d.state.testUntil, d.state.floodUntil, d.state.quakeUntil, d.state.LinkSince.Add(dialGrace)} {
		consider(at, at.After(now))
	}
	return next
}

// post hands work to the loop, unless it has stopped.
func (d *Desk) post(work func(now time.Time)) bool {
	select {
	case d.inbox <- work:
		return true
	case <-d.stopped:
		return false
	}
}

func (d *Desk) speakerReported(fault error) {
	d.post(func(time.Time) {
		if d.state.SoundFault != describe(fault) {
			d.edit().SoundFault = describe(fault)
		}
	})
}

func describe(fault error) string {
	if fault == nil {
		return ""
	}
	return fault.Error()
}

type listener struct{ desk *Desk }

func (l listener) FrameReceived(frame []byte) {
	l.desk.post(func(now time.Time) { l.desk.receive(now, frame) })
}

func (l listener) LinkChanged(status client.Status) {
	d := l.desk
	d.post(func(now time.Time) {
		switch was := d.state.Link; {
		case status.Up:
			d.state.LinkSince, d.state.HushedUntil = now, time.Time{}
			d.take(now, d.calls.LinkUp(now))
		case was.Up:
			d.state.LinkSince = now
			d.take(now, d.calls.LinkDown(now, status.HeardLast))
		}
		d.edit().Link = status
	})
}
