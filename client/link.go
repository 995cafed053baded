// Package client is the terminal's WebSocket link to its Callee.
package client

import (
	"context"
	"net"
	"sync/atomic"
	"time"
)

const (
	shortestCycle = 500 * time.Millisecond // so that a Callee that drops us at once is not dialled in a tight loop
	shortLife     = 3 * time.Second        // of a link that counts against its Callee
)

// Status is the state of the link. Nothing in it holds a URL's credential.
type Status struct {
	Up        bool
	Standby   bool      // up, but not to the first URL
	Cause     Cause     // why it is down
	Detail    string    // the cause, for an engineer
	HeardLast time.Time // when the link that has just gone down last worked
}

// Listener receives what happens on the link, one call at a time. It must not block for long.
type Listener interface {
	// LinkChanged is called when the link comes up or goes down, and when the cause changes.
	LinkChanged(status Status)
	// FrameReceived hands over a frame. One past wire.MaxFrame is cut a byte after that size.
	FrameReceived(frame []byte)
}

// Link keeps one connection to the Callee open.
type Link struct {
	settings atomic.Pointer[settings]
	dialTCP  dialFunc
	current  atomic.Pointer[socket]
}

// New checks config and reads its files. It does not connect.
func New(config Config) (*Link, error) {
	link := &Link{dialTCP: new(net.Dialer).DialContext}
	if err := link.Reconfigure(config); err != nil {
		return nil, err
	}
	return link, nil
}

// Reconfigure drops the connection, and redials by config. With an error it changes nothing.
func (l *Link) Reconfigure(config Config) error {
	loaded, err := load(config)
	if err != nil {
		return err
	}
	l.settings.Store(loaded)
	if s := l.current.Load(); s != nil {
		go s.close()
	}
	return nil
}

// Run dials, and redials for ever, until ctx ends. A link is up only once it has answered a ping.
func (l *Link) Run(ctx context.Context, listener Listener) {
	var reported Cause
	report := func(down Status) {
		if down.Cause != reported && ctx.Err() == nil {
			reported = down.Cause
			listener.LinkChanged(down)
		}
	}
	var past history
	for ctx.Err() == nil {
		began := time.Now()
		won := l.dial(ctx, past.nextURL, report)
		if won.socket == nil {
			return
		}
		l.current.Store(won.socket)
		if won.settings != l.settings.Load() { // reconfigured while dialling
			won.socket.close()
			past = history{}
			continue
		}
		upgraded := time.Now()
		frames := &inbox{listener: listener, up: won.status}
		down := won.socket.serve(ctx, frames, past.pongsDue())
		l.current.Store(nil)
		wasUp := frames.close()
		if wasUp {
			reported = ""
		}
		report(down)
		past.add(won.index, wasUp, down.HeardLast.Sub(upgraded))
		if won.settings != l.settings.Load() {
			past = history{}
		}
		select {
		case <-ctx.Done():
		case <-time.After(shortestCycle - time.Since(began)):
		}
	}
}

// history is what the last links say about how to make the next.
type history struct {
	nextURL    int // the index at which to start
	shortLived int // links in a row that soon failed
}

// add notes a link that worked for so long. A Callee that never answers, or keeps dropping us, must
// not be all that we ever try.
func (h *history) add(index int, wasUp bool, worked time.Duration) {
	h.nextURL = 0
	if wasUp && worked >= shortLife {
		h.shortLived = 0
		return
	}
	h.shortLived++
	if !wasUp || h.shortLived > 1 {
		h.nextURL = index + 1
	}
}

// pongsDue returns how many pings the next link must answer before it is up. After several that
// soon failed it is two, so that a Callee which answers and then closes does not hide the outage.
func (h *history) pongsDue() int {
	if h.shortLived > 2 {
		return 2
	}
	return 1
}

// Send queues a frame and never blocks. With the link down the frame is dropped: the session
// repeats what matters when the link is back.
func (l *Link) Send(frame []byte) {
	if s := l.current.Load(); s != nil {
		s.send(frame)
	}
}
