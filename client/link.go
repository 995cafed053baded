// Package client is the terminal's WebSocket link to its Callee.
package client

import (
	"context"
	"net"
	"sync/atomic"
	"time"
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

// Run dials, and redials for ever, until ctx ends.
func (l *Link) Run(ctx context.Context, listener Listener) {
	// A Callee that drops us at once is not dialled in a tight loop.
	const shortestCycle = 500 * time.Millisecond
	for ctx.Err() == nil {
		began := time.Now()
		won := l.dial(ctx, listener)
		s := won.socket
		if s == nil {
			return
		}
		l.current.Store(s)
		if won.settings != l.settings.Load() { // reconfigured while dialling
			s.close()
			continue
		}
		listener.LinkChanged(won.status)
		down := s.serve(ctx, listener)
		l.current.Store(nil)
		if ctx.Err() == nil {
			listener.LinkChanged(down)
		}
		select {
		case <-ctx.Done():
		case <-time.After(shortestCycle - time.Since(began)):
		}
	}
}

// Send queues a frame and never blocks. With the link down the frame is dropped: the session
// repeats what matters when the link is back.
func (l *Link) Send(frame []byte) {
	if s := l.current.Load(); s != nil {
		s.send(frame)
	}
}
