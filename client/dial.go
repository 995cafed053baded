package client

import (
	"context"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"sync"
	"time"
)

const (
	dialInterval   = 900 * time.Millisecond
	dialTimeout    = 5 * time.Second
	upgradeTimeout = 3 * time.Second
)

type attempt struct {
	index  int // of the URL
	socket *socket
	status Status
}

// dial tries the URLs in turn until one answers, and returns nil when ctx ends. Attempts overlap,
// so that one that hangs does not hold up the next.
func (l *Link) dial(ctx context.Context, listener Listener) *socket {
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
			return nil
		case <-timer.C:
			index := next
			attempts.Go(func() { l.try(ctx, index, turn, results) })
			next = (next + 1) % len(l.urls)
			timer.Reset(dialInterval)
		case result := <-results:
			if result.socket != nil {
				return result.socket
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
func (l *Link) try(ctx context.Context, index int, turn chan struct{}, results chan<- attempt) {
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

	transport := l.transport()
	defer transport.CloseIdleConnections()
	s, httpStatus, err := openSocket(bounded, l.urls[index], &http.Client{
		Transport: transport,
		// A redirect could carry the credential to another host.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	})
	result := attempt{index: index, socket: s}
	if err == nil {
		s.standby = index > 0
	} else if result.status = diagnose(err, httpStatus); hasTurn {
		<-turn
	}
	select {
	case results <- result:
	case <-ctx.Done():
		if s != nil {
			s.close()
		}
	}
}

func (l *Link) transport() *http.Transport {
	return &http.Transport{
		Proxy:               l.proxy,
		DialContext:         l.dialTCP,
		TLSClientConfig:     l.tls,
		TLSHandshakeTimeout: dialTimeout,
		OnProxyConnectResponse: func(_ context.Context, _ *url.URL, _ *http.Request, response *http.Response) error {
			if response.StatusCode != http.StatusOK {
				return proxyRefusal(response.StatusCode)
			}
			return nil
		},
	}
}
