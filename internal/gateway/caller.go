package gateway

import (
	"crypto/rand"
	"maps"
	"net/http"
	"strings"
	"sync"
	"time"

	"hinomi/session/wire"
)

// Caller is the side of the gateway that phones talk to (4.3).
type Caller struct {
	center    string
	toCallee  func(frame []byte)
	photoBase string // the URL under which ServeHTTP is reached

	mu      sync.Mutex
	photos  map[string][]byte // by name
	dialogs map[string]*Dialog
}

// NewCaller returns a Caller that sends every call to one center.
func NewCaller(center string, toCallee func(frame []byte)) *Caller {
	return &Caller{center: center, toCallee: toCallee, dialogs: map[string]*Dialog{}, photos: map[string][]byte{}}
}

// Dialog is one call, as the phone sees it.
type Dialog struct {
	ID         string
	Answered   chan struct{}     // closed when the center answers
	Ended      chan struct{}     // closed when the call is refused or ended
	Messages   chan wire.Content // the center's, each once
	Referrals  chan wire.Referral
	CalledBack chan struct{} // closed when the call-back mail would go out

	caller           *Caller
	user, region     string
	secure           bool
	answer, callBack func()

	// Guarded by caller.mu.
	cseq    uint32
	seen    map[string]bool // the center's requests, by Message-ID or CSeq
	endedAt time.Time
}

// Dial sends an INVITE.
func (c *Caller) Dial(invitation wire.Invitation) *Dialog {
	d := &Dialog{
		ID:       time.Now().In(wire.JST()).Format("20060102-150405-") + strings.ToLower(rand.Text()[:4]) + "." + host,
		Answered: make(chan struct{}), Ended: make(chan struct{}), Messages: make(chan wire.Content, 1024),
		Referrals: make(chan wire.Referral, 16), CalledBack: make(chan struct{}), secure: invitation.Secure,
		caller: c, user: invitation.Caller.UID, region: invitation.Caller.Region, cseq: 1, seen: map[string]bool{},
	}
	d.answer = sync.OnceFunc(func() { close(d.Answered) })
	d.callBack = sync.OnceFunc(func() { close(d.CalledBack) })
	c.mu.Lock()
	maps.DeleteFunc(c.dialogs, func(_ string, old *Dialog) bool { return old.expired() })
	c.dialogs[d.ID] = d
	c.mu.Unlock()
	invite := d.request(1, wire.Invite)
	invite.SessionID, invite.Invitation = d.ID, &invitation
	c.toCallee(invite.Encode())
	return d
}

// Deliver takes a frame from the Callee.
func (c *Caller) Deliver(raw []byte) {
	frame, err := wire.Parse(raw)
	if err != nil {
		return
	}
	c.mu.Lock()
	d := c.dialogs[frame.CallID]
	c.mu.Unlock()
	switch {
	case frame.Tag == wire.Request:
		c.toCallee(frame.Echo.Respond(wire.StatusOf(d.onRequest(frame)), time.Now()))
	case d == nil || frame.CSeq.Method != wire.Invite || frame.Status.Code < wire.OK:
	case frame.Status.Code == wire.OK: // 5.7.3: each 200 gets its ACK
		c.toCallee(d.request(1, wire.Ack).Encode())
		d.answer()
	default:
		c.mu.Lock()
		defer c.mu.Unlock()
		d.end()
	}
}

// ServeHTTP serves the callers' photos to anyone who has their random names (5.11).
func (c *Caller) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c.mu.Lock()
	content, found := c.photos[r.PathValue("name")]
	c.mu.Unlock()
	if !found {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", "image/jpeg")
	_, _ = w.Write(content)
}

func (d *Dialog) onRequest(frame wire.Frame) (code int) {
	if d == nil && frame.CSeq.Method == wire.Callback {
		return wire.NotFound
	} else if d == nil {
		return wire.NoSuchCall
	}
	d.caller.mu.Lock()
	defer d.caller.mu.Unlock()
	switch method, open := frame.CSeq.Method, d.endedAt.IsZero(); {
	case method == wire.Callback && (open || d.expired()): // 7.6
		return wire.NotFound
	case method == wire.Callback:
		d.callBack()
	case !open:
		return wire.NoSuchCall
	case method == wire.Bye:
		d.end()
	case method == wire.Message:
		passOnce(d, frame.Content.MessageID, d.Messages, *frame.Content)
	case method == wire.Refer && !d.secure: // 4.3.6
		return wire.NotAllowed
	case method == wire.Refer:
		passOnce(d, frame.CSeq.String(), d.Referrals, *frame.Referral)
		return wire.Accepted
	default:
		return wire.NotImplemented
	}
	return wire.OK
}

func passOnce[T any](d *Dialog, key string, to chan T, value T) {
	if !d.seen[key] && len(to) < cap(to) {
		d.seen[key] = true
		to <- value
	}
}

func (d *Dialog) end() {
	if d.endedAt.IsZero() {
		d.endedAt = time.Now()
		close(d.Ended)
	}
}

func (d *Dialog) expired() bool { return !d.endedAt.IsZero() && time.Since(d.endedAt) > time.Hour }
