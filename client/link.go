// Package client is the terminal's WebSocket link to its Callee.
package client

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"hinomi/internal/urls"
)

// Config says where to connect and how.
type Config struct {
	URLs     []string // the Callee, then any standbys; wss only. They hold the credential
	CAFile   string   // if set, the only authorities trusted
	CertFile string   // a client certificate
	KeyFile  string   // its key, if CertFile does not hold it
	Proxy    string   // http://[user:password@]host:port; if empty, HTTPS_PROXY applies
}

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
	urls    []string
	tls     *tls.Config
	proxy   func(*http.Request) (*url.URL, error)
	dialTCP func(ctx context.Context, network, address string) (net.Conn, error)
	current atomic.Pointer[socket]
}

// New checks config and reads its files. It does not connect.
func New(config Config) (*Link, error) {
	if len(config.URLs) == 0 {
		return nil, errors.New("no Callee URL")
	}
	for _, callee := range config.URLs {
		if err := urls.CheckCallee(callee); err != nil {
			return nil, err
		}
	}
	link := &Link{urls: config.URLs, proxy: http.ProxyFromEnvironment, dialTCP: new(net.Dialer).DialContext}
	if config.Proxy != "" {
		proxy, err := urls.Proxy(config.Proxy)
		if err != nil {
			return nil, err
		}
		link.proxy = http.ProxyURL(proxy)
	}
	var err error
	link.tls, err = tlsConfig(config)
	return link, err
}

// Run dials, and redials for ever, until ctx ends.
func (l *Link) Run(ctx context.Context, listener Listener) {
	// A Callee that drops us at once is not dialled in a tight loop.
	const shortestCycle = 500 * time.Millisecond
	for ctx.Err() == nil {
		began := time.Now()
		s := l.dial(ctx, listener)
		if s == nil {
			return
		}
		l.current.Store(s)
		listener.LinkChanged(Status{Up: true, Standby: s.standby})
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
