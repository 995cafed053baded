// Package member is a desk's side of the hub. It sends the journal on, reads the other desks' into the mirror, and works out
// who has each call. It has goroutines of its own, and nothing on a call's path ever waits for it.
//
// Start with Open and Run. A connection is never mended: after any fault everything starts again from where the hub says it stands.
package member

import (
	"context"
	"crypto/rand"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
	"hinomi/session"
	"hinomi/storage"
)

const (
	pulseInterval = time.Second
	askInterval   = 3 * time.Second
	firstRedial   = 250 * time.Millisecond
	longestRedial = 4 * time.Second
)

// ErrAway says that something cannot be done without the hub.
var ErrAway = phrase.New("the hub cannot be reached now")

// Desk is the terminal that a member stands for. Its methods may be called from any goroutine.
type Desk interface {
	Calls() []*session.Call
	Pulse() hub.Pulse
	SettleElsewhere(callID string, elsewhere session.Elsewhere) error
	Hear(word hub.Word) error
	Changed() // there is a newer View
}

// Member is safe for concurrent use.
type Member struct {
	dataDir string
	journal *storage.Reader
	mirror  *storage.Mirror
	wall    bool
	run     string

	committed  signal // there is more to send
	news       signal // the view is out of date
	review     signal // the desk's own calls have changed
	pulseDue   signal
	connection atomic.Pointer[nats.Conn] // nil while there is none
	view       atomic.Pointer[View]

	mu     sync.Mutex
	joined membership
	room   room
	unread []hub.Publication // that have been fetched, and not taken yet
}

// signal wakes one goroutine, and never waits.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// Open makes a journal's reader cover the center, from what the desk has of it already. It does not connect.
func Open(ctx context.Context, dataDir string, journal *storage.Reader, wall bool) (*Member, error) {
	joined, err := readMembership(dataDir)
	if err != nil {
		return nil, err
	}
	m := &Member{dataDir: dataDir, journal: journal, wall: wall, run: rand.Text(), joined: joined, room: newRoom(joined.id, joined.Addresses)}
	m.committed, m.news, m.review, m.pulseDue = make(signal, 1), make(signal, 1), make(signal, 1), make(signal, 1)
	m.view.Store(&View{Self: joined.id})
	m.mirror, err = journal.OpenMirror(ctx, filepath.Join(folder(dataDir), "mirror.db"), joined.id)
	return m, err
}

// Committed says that the journal has more. It never waits, and wakes nobody before the desk has had time to acknowledge and to paint.
func (m *Member) Committed() {
	const headStart = 30 * time.Millisecond
	time.AfterFunc(headStart, func() {
		m.committed.raise()
		m.review.raise()
	})
}

// SendPulse has the other desks told at once of a change in this one's.
func (m *Member) SendPulse() { m.pulseDue.raise() }

// View returns the room as it was a moment ago.
func (m *Member) View() *View { return m.view.Load() }

// edit changes what is known of the room.
func (m *Member) edit(change func(*room)) {
	m.mu.Lock()
	change(&m.room)
	m.mu.Unlock()
	m.news.raise()
}

func (m *Member) known() (membership, hub.Center) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.joined, m.room.center
}

// Run works for a desk until ctx ends.
func (m *Member) Run(ctx context.Context, desk Desk) {
	var watcher sync.WaitGroup
	defer watcher.Wait()
	recent, _ := m.mirror.Recent(ctx, time.Now().Add(-session.Linger)) // a mirror that fails shows when it is written to
	m.edit(func(r *room) { r.take(recent) })
	watcher.Go(func() { m.watch(ctx, desk) })
	for wait := firstRedial; ; wait = min(2*wait, longestRedial) {
		began := time.Now()
		err := m.attend(ctx, desk)
		m.edit(func(r *room) { r.part(err, time.Now()) })
		if time.Since(began) > 2*longestRedial {
			wait = firstRedial
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// attend is one connection, from its start to its first fault.
func (m *Member) attend(ctx context.Context, desk Desk) error {
	closed := make(chan struct{})
	connection, err := m.dial(nats.ClosedHandler(func(*nats.Conn) { close(closed) }))
	if err != nil {
		return err
	}
	defer connection.Close()
	m.connection.Store(connection)
	defer m.connection.Store(nil)
	answer, err := m.ask(ctx, hub.Question{Name: desk.Pulse().Name, Wall: m.wall, Head: true})
	if err == nil {
		err = m.listen(connection, desk)
	}
	if err != nil {
		return err
	}
	m.edit(func(r *room) { r.meet(time.Now()) })
	group, working := errgroup.WithContext(ctx)
	group.Go(func() error { return m.send(working, connection, answer.Head) })
	group.Go(func() error { return m.follow(working, connection, answer.LastSeq, false) })
	group.Go(func() error { return m.keepAsking(working, desk) })
	group.Go(func() error {
		for {
			m.pulse(connection, desk, false)
			select {
			case <-closed:
				return phrase.New("the connection was closed")
			case <-working.Done():
				return nil
			case <-m.pulseDue:
			case <-time.After(pulseInterval):
			}
		}
	})
	err = group.Wait()
	if ctx.Err() != nil {
		m.pulse(connection, desk, true)
		_ = connection.FlushTimeout(time.Second / 2) // without it, the desk is taken for one that has fallen silent
	}
	return err
}

func (m *Member) dial(more ...nats.Option) (*nats.Conn, error) {
	joined, _ := m.known()
	return joined.Dial(joined.id, nats.Nkey(joined.public, joined.key.Sign), more...)
}

// request sends a signed message over the present connection.
func request[T any](ctx context.Context, m *Member, subject string, content T) (hub.Answer, error) {
	connection := m.connection.Load()
	if connection == nil {
		return hub.Answer{}, ErrAway
	}
	joined, _ := m.known()
	message, err := hub.Sign(joined.key, subject, content)
	if err != nil {
		return hub.Answer{}, err
	}
	return hub.Request(ctx, connection, message)
}

// ask puts a question to the steward, and takes up the center that comes with every answer.
func (m *Member) ask(ctx context.Context, question hub.Question) (hub.Answer, error) {
	answer, err := request(ctx, m, hub.AskSubject(m.View().Self), question)
	if err != nil {
		return answer, err
	}
	m.edit(func(r *room) {
		r.center, r.hubsDown = answer.Center, answer.HubsDown
		if m.joined.learnAddresses(answer.Center.Addresses) {
			r.addresses = m.joined.Addresses
			m.saveMembership()
		}
	})
	return answer, nil
}

// saveMembership is called with the lock held. What a failing disk loses here is learnt again from the hub.
func (m *Member) saveMembership() {
	if ID(m.dataDir) == m.joined.id { // the desk has not left meanwhile
		_ = m.joined.save(m.dataDir)
	}
}

func (m *Member) keepAsking(ctx context.Context, desk Desk) error {
	for {
		if err := m.fetchEditions(ctx); err != nil {
			return err
		}
		breaks, _ := m.mirror.Breaks(ctx) // a mirror that fails shows when it is written to
		m.edit(func(r *room) { r.breaks = breaks })
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(askInterval):
		}
		if _, err := m.ask(ctx, hub.Question{Name: desk.Pulse().Name, Wall: m.wall}); err != nil {
			return err
		}
	}
}

// Sync reads what the hub has now into the mirror, for a desk whose terminal is not running. It returns the desk's head at the hub.
func (m *Member) Sync(ctx context.Context) (hub.Head, error) {
	connection, err := m.dial()
	if err != nil {
		return hub.Head{}, err
	}
	defer connection.Close()
	m.connection.Store(connection)
	defer m.connection.Store(nil)
	answer, err := m.ask(ctx, hub.Question{Head: true})
	if err != nil || storage.InUse(m.dataDir) { // a terminal that is running does the reading
		return answer.Head, err
	}
	return answer.Head, m.follow(ctx, connection, answer.LastSeq, true)
}
