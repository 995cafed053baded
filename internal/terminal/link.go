package terminal

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"hinomi/client"
	"hinomi/internal/config"
)

const credentialRetry = 2 * time.Second

// lateLink is a link whose Callee is not known at the start: it has yet to be set up or mended, or the store with its credential is locked.
type lateLink struct {
	settings config.Config // at the start

	mu    sync.Mutex // of Reconfigure
	link  atomic.Pointer[client.Link]
	ready chan struct{} // closed once there is a link
}

func newLateLink(settings config.Config) *lateLink {
	return &lateLink{settings: settings, ready: make(chan struct{})}
}

func (l *lateLink) Reconfigure(config client.Config) error { return l.configure(config, true) }

// configure leaves a link that there is already alone, unless replace is set.
func (l *lateLink) configure(config client.Config, replace bool) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if link := l.link.Load(); link != nil && replace {
		return link.Reconfigure(config)
	} else if link != nil {
		return nil
	}
	link, err := client.New(config)
	if err == nil {
		l.link.Store(link)
		close(l.ready)
	}
	return err
}

func (l *lateLink) Run(ctx context.Context, listener client.Listener) {
	for {
		var retry <-chan time.Time
		if l.settings.Callee.URL != "" {
			l.tryCredential(listener)
			retry = time.After(credentialRetry)
		}
		select {
		case <-ctx.Done():
			return
		case <-l.ready:
			l.link.Load().Run(ctx, listener)
			return
		case <-retry:
		}
	}
}

func (l *lateLink) tryCredential(listener client.Listener) {
	config, err := l.settings.Link()
	if err == nil {
		err = l.configure(config, false)
	}
	if err != nil {
		listener.LinkChanged(client.Status{Cause: client.NotDialled, Detail: err.Error()})
	}
}

func (l *lateLink) Send(frame []byte) {
	if link := l.link.Load(); link != nil {
		link.Send(frame)
	}
}

func (l *lateLink) FetchPhoto(ctx context.Context, url string, progress func(received, total int64)) ([]byte, error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-l.ready:
		return l.link.Load().FetchPhoto(ctx, url, progress)
	}
}
