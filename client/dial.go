package client

import (
	"context"
	"net/http/httptrace"
	"sync"
	"time"
)

const (
	dialInterval   = 900 * time.Millisecond
	dialTimeout    = 5 * time.Second
	upgradeTimeout = 3 * time.Second
)

type attempt struct {
	settings *settings
	index    int // of the URL
	socket   *socket
	status   Status
}

// dial tries the URLs in turn until one answers, and returns no socket when ctx ends. Attempts overlap,
// so that one that hangs does not hold up the next.
func (l *Link) dial(ctx context.Context, listener Listener) attempt {
	var attempts sync.WaitGroup
	defer attempts.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	results, turn := make(chan attempt), make(chan struct{}, 1)
	timer := time.NewTimer(0)
	defer timer.Stop()
	var next int
	var reported Status
	for {
		select {
		case <-ctx.Done():
			return attempt{}
		case <-timer.C:
			a := attempt{settings: l.settings.Load()}
			a.index = next % len(a.settings.URLs)
			attempts.Go(func() { l.try(ctx, a, turn, results) })
			next = (a.index + 1) % len(a.settings.URLs)
			timer.Reset(dialInterval)
		case result := <-results:
			if result.socket != nil {
				return result
			}
			if result.index == 0 && result.status.Cause != reported.Cause {
				reported = result.status
				listener.LinkChanged(reported)
			}
			if result.index+1 == next {
				timer.Reset(0)
			}
		}
	}
}

// try makes one attempt. Only the holder of turn may ask for the upgrade, and a winner keeps it,
// so the Callee never sees two links from one desk.
func (l *Link) try(ctx context.Context, a attempt, turn chan struct{}, results chan<- attempt) {
	bounded, giveUp := context.WithTimeout(ctx, dialTimeout)
	defer giveUp()
	upgrade := time.AfterFunc(dialTimeout, giveUp)
	defer upgrade.Stop()
	hasTurn := false
	bounded = httptrace.WithClientTrace(bounded, &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) {
		select {
		case turn <- struct{}{}:
			hasTurn = true
			upgrade.Reset(upgradeTimeout)
		case <-bounded.Done():
			_ = info.Conn.Close()
		}
	}})

	if a.socket, a.status = a.settings.open(bounded, a.index, l.dialTCP); a.socket == nil && hasTurn {
		<-turn
	}
	select {
	case results <- a:
	case <-ctx.Done():
		if a.socket != nil {
			a.socket.close()
		}
	}
}
