package desk

import (
	"context"
	"maps"
	"slices"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/session"
	"hinomi/storage"
)

const (
	// A commit that takes longer than this no longer holds frames back.
	stallLimit = time.Second
	retryDelay = time.Second
	// Past this backlog the wire log is given up, so that calls and messages keep their memory.
	maxBacklog = 128 << 20
)

var errStalled = phrase.New("the disk does not answer")

// recorder commits events and only then sends the frames that came with them. While the disk
// fails or stalls, frames go out at once and the events wait. It belongs to the desk's loop.
type recorder struct {
	journal Journal
	send    func([]byte)
	results chan error

	waiting transaction
	writing *transaction // being committed by another goroutine
	fault   error
	retryAt time.Time
}

// transaction is what is committed at once, with the frames that wait for it.
type transaction struct {
	events   []session.Event
	size     int
	calls    map[string]*session.Call
	drafts   map[string]storage.Draft
	asides   map[string]storage.Aside
	linkedAt time.Time
	frames   [][]byte
	since    time.Time // zero while it is empty
}

func newRecorder(journal Journal, send func([]byte)) *recorder {
	return &recorder{journal: journal, send: send, results: make(chan error, 1)}
}

func (r *recorder) open(now time.Time) *transaction {
	if r.waiting.since.IsZero() {
		r.waiting = transaction{since: now, calls: map[string]*session.Call{}, drafts: map[string]storage.Draft{}, asides: map[string]storage.Aside{}}
	}
	return &r.waiting
}

func (r *recorder) add(now time.Time, out session.Output) {
	if len(out.Events)+len(out.Frames) == 0 {
		return
	}
	p := r.open(now)
	for _, event := range out.Events {
		if isFrame := event.Kind == session.FrameIn || event.Kind == session.FrameOut; !isFrame || p.size < maxBacklog {
			p.events = append(p.events, event)
			p.size += len(event.Data)
		}
	}
	for _, call := range out.Changed {
		p.calls[call.ID] = call
	}
	p.frames = append(p.frames, out.Frames...)
}

func (r *recorder) addDraft(now time.Time, callID string, draft storage.Draft, aside storage.Aside) {
	p := r.open(now)
	p.drafts[callID], p.asides[callID] = draft, aside
}

func (r *recorder) addHeartbeat(now time.Time) { r.open(now).linkedAt = now }

// advance starts the next commit if it can, and lets frames pass a disk that is in trouble.
func (r *recorder) advance(ctx context.Context, now time.Time) {
	if r.writing != nil && r.fault == nil && now.Sub(r.writing.since) >= stallLimit {
		r.fault = errStalled
	}
	if r.fault != nil {
		r.release(r.writing)
		r.release(&r.waiting)
	}
	if r.writing != nil || r.waiting.since.IsZero() || now.Before(r.retryAt) {
		return
	}
	p := r.waiting
	p.since = now
	r.writing, r.waiting = &p, transaction{}
	batch := storage.Batch{Events: p.events, Calls: slices.Collect(maps.Values(p.calls)), Drafts: p.drafts, Asides: p.asides, LinkedAt: p.linkedAt}
	go func() { r.results <- r.journal.Commit(ctx, batch) }()
}

func (r *recorder) release(p *transaction) {
	if p != nil {
		for _, frame := range p.frames {
			r.send(frame)
		}
		p.frames = nil
	}
}

// committed takes what came from results. A failed transaction goes back in front of what waits.
func (r *recorder) committed(now time.Time, err error) {
	p := r.writing
	r.release(p)
	r.writing = nil
	if err == nil {
		r.fault = nil
		return
	}
	r.fault, r.retryAt = err, now.Add(retryDelay)
	later := r.waiting
	p.events = append(p.events, later.events...)
	p.size += later.size
	p.frames = later.frames
	maps.Copy(p.calls, later.calls)
	maps.Copy(p.drafts, later.drafts)
	maps.Copy(p.asides, later.asides)
	if !later.linkedAt.IsZero() {
		p.linkedAt = later.linkedAt
	}
	r.waiting = *p
}

// next returns when advance next has something to do.
func (r *recorder) next() (time.Time, bool) {
	if r.writing != nil {
		return r.writing.since.Add(stallLimit), r.fault == nil
	}
	return r.retryAt, !r.waiting.since.IsZero()
}

// finish gives the journal a last chance to take what is left.
func (r *recorder) finish(ctx context.Context) error {
	const patience = 5 * time.Second
	for deadline := time.After(patience); r.writing != nil || !r.waiting.since.IsZero(); {
		r.advance(ctx, time.Now())
		select {
		case err := <-r.results:
			r.committed(time.Now(), err)
		case <-time.After(retryDelay):
		case <-deadline:
			return phrase.Errorf("the last events could not be recorded: %w", r.fault)
		}
	}
	return nil
}
