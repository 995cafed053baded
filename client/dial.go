package client

import (
	"context"
	"errors"
	"net/http/httptrace"
	"sync"
	"time"

	"hinomi/internal/base/phrase"
)

const (
	dialInterval = 900 * time.Millisecond
	dialTimeout  = 5 * time.Second // for TCP, a proxy and TLS

	// An upgrade is given twice as long each time that it runs out, and then starts short again:
	// a hung one is soon repeated, and a Callee that is slow to check the credential is reached.
	shortestUpgrade = 5 * time.Second
	longestUpgrade  = 20 * time.Second
	// headStart is for how long an upgrade holds up those of the other URLs.
	headStart = 3 * time.Second
)

var errSlowUpgrade = phrase.New("the upgrade took too long")

// attempt is one try at one URL.
type attempt struct {
	settings *settings
	index    int // of the URL
	socket   *socket
	status   Status
}

// turn is held by the attempt that may ask for an upgrade, so that a Callee does not see two
// links from one desk.
type turn chan struct{}

func (t turn) take(ctx context.Context) bool {
	select {
	case t <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (t turn) release() { <-t }

// dial tries the URLs in turn, from the one with the index first, until one upgrades. It returns no
// socket when ctx ends. Attempts overlap, so that one that hangs does not hold up the next.
func (l *Link) dial(ctx context.Context, first int, report func(Status)) attempt {
	var attempts sync.WaitGroup
	defer attempts.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	results := make(chan attempt)
	anyURL, byURL := make(turn, 1), map[string]turn{}
	timer := time.NewTimer(0)
	defer timer.Stop()
	next := first
	for {
		select {
		case <-ctx.Done():
			return attempt{}
		case <-timer.C:
			a := attempt{settings: l.settings.Load()}
			a.index = next % len(a.settings.URLs)
			address := a.settings.URLs[a.index]
			if byURL[address] == nil {
				byURL[address] = make(turn, 1)
			}
			thisURL := byURL[address]
			attempts.Go(func() { deliver(ctx, l.try(ctx, a, thisURL, anyURL), results) })
			next = (a.index + 1) % len(a.settings.URLs)
			timer.Reset(dialInterval)
		case result := <-results:
			if result.socket != nil {
				return result
			}
			if result.index == 0 {
				report(result.status)
			}
			if result.index+1 == next {
				timer.Reset(0)
			}
		}
	}
}

// deliver closes the socket of an attempt that has come too late.
func deliver(ctx context.Context, a attempt, results chan<- attempt) {
	select {
	case results <- a:
	case <-ctx.Done():
		if a.socket != nil {
			a.socket.close()
		}
	}
}

// try makes one attempt. It asks for the upgrade only while it holds both turns, and a winner keeps them.
func (l *Link) try(ctx context.Context, a attempt, thisURL, anyURL turn) attempt {
	bounded, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	connecting := time.AfterFunc(dialTimeout, func() { giveUp(context.DeadlineExceeded) })
	defer connecting.Stop()

	patience := &a.settings.patience[a.index]
	finish := func(bool) {}
	bounded = httptrace.WithClientTrace(bounded, &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) {
		if !takeBoth(bounded, thisURL, anyURL) {
			_ = info.Conn.Close()
			return
		}
		connecting.Stop()
		upgrading := time.AfterFunc(patience.get(), func() { giveUp(errSlowUpgrade) })
		yielding := time.AfterFunc(headStart, anyURL.release)
		finish = func(won bool) {
			upgrading.Stop()
			if yielding.Stop() && !won {
				anyURL.release()
			}
			if !won {
				thisURL.release()
			}
		}
	}})

	a.socket, a.status = a.settings.open(bounded, a.index, l.dialTCP)
	if a.socket == nil && bounded.Err() != nil {
		a.status = diagnose(context.DeadlineExceeded, 0)
	}
	if a.socket == nil && errors.Is(context.Cause(bounded), errSlowUpgrade) {
		patience.extend()
	}
	finish(a.socket != nil)
	return a
}

func takeBoth(ctx context.Context, first, second turn) bool {
	if !first.take(ctx) {
		return false
	}
	if !second.take(ctx) {
		first.release()
		return false
	}
	return true
}

// patience is how long the next upgrade at one URL may take. It is used by the holder of that URL's turn.
type patience struct{ extra time.Duration }

func (p *patience) get() time.Duration { return shortestUpgrade + p.extra }

func (p *patience) extend() {
	p.extra += p.get()
	if p.get() > longestUpgrade {
		p.extra = 0
	}
}
