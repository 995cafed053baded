// Package acceptance plays a fixed series of calls against a terminal of any maker, and reports how it keeps to TS-1022.
//
// It is Callee and Caller in one, as it must do what a gateway never would, such as holding back an ACK. Start with
// Run, and then read series.go, which has the calls, and checks.go, which has what they are judged by.
package acceptance

import (
	"context"
	"slices"
	"sync"
	"time"

	"hinomi/internal/gateway/rules"
)

// A series has some 150 frames. A terminal that floods it is not heard beyond these limits.
const (
	maxFrames = 20_000
	maxBytes  = 64 << 20
)

// Link is one connection of the terminal's.
type Link struct {
	Send  func(frame []byte) // must not block
	Close func()
	TLS   uint16 // the version
}

// Line is the Callee's end of a terminal's links, one after another. It is safe for concurrent use.
type Line struct {
	mu      sync.Mutex
	link    *Link    // nil while there is none
	links   int      // ever attached
	oldest  uint16   // TLS version
	waiting [][]byte // for the next link
	log     []rules.Frame
	size    int
	changed chan struct{} // is closed at the next change
	// reply returns the response to a frame of the terminal's, or nil.
	reply func(rules.Frame) []byte
}

// Attach takes a link in place of any earlier one.
func (l *Line) Attach(link *Link) {
	l.change(func() {
		l.drop()
		if l.links == 0 || link.TLS < l.oldest {
			l.oldest = link.TLS
		}
		l.link = link
		l.links++
		for _, frame := range l.waiting {
			link.Send(frame)
		}
		l.waiting = nil
	})
}

// Detach notes that a link has ended.
func (l *Line) Detach(link *Link) {
	l.change(func() {
		if l.link == link {
			l.link = nil
		}
	})
}

// Receive takes a frame from the terminal.
func (l *Line) Receive(raw []byte) {
	l.change(func() {
		if len(l.log) >= maxFrames || l.size >= maxBytes {
			return
		}
		frame := l.note(true, raw)
		if l.reply == nil {
			return
		}
		if response := l.reply(frame); response != nil {
			l.transmit(response)
		}
	})
}

func (l *Line) change(do func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	do()
	if l.changed != nil {
		close(l.changed)
		l.changed = nil
	}
}

func (l *Line) note(byTerminal bool, raw []byte) rules.Frame {
	frame := rules.Read(len(l.log)+1, time.Now(), byTerminal, raw)
	l.log = append(l.log, frame)
	l.size += len(raw)
	return frame
}

func (l *Line) transmit(raw []byte) rules.Frame {
	if l.link != nil {
		l.link.Send(raw)
	} else {
		l.waiting = append(l.waiting, raw)
	}
	return l.note(false, raw)
}

func (l *Line) drop() {
	if l.link != nil {
		l.link.Close()
		l.link = nil
	}
}

func (l *Line) send(raw []byte) (sent rules.Frame) {
	l.change(func() { sent = l.transmit(raw) })
	return sent
}

// state is how a line stands at one moment.
type state struct {
	log    []rules.Frame
	links  int
	up     bool
	oldest uint16
}

func (l *Line) state() (state, <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.changed == nil {
		l.changed = make(chan struct{})
	}
	return state{slices.Clip(l.log), l.links, l.link != nil, l.oldest}, l.changed
}

// await reports whether something comes to hold before ctx ends.
func (l *Line) await(ctx context.Context, holds func(state) bool) bool {
	for {
		now, changed := l.state()
		if holds(now) {
			return true
		}
		select {
		case <-ctx.Done():
			return false
		case <-changed:
		}
	}
}
