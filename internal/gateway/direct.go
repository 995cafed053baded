package gateway

import (
	"context"
	"time"

	"hinomi/client"
	"hinomi/internal/base/phrase"
)

// Direct is a desk's link to a gateway in the same process. It has no socket, so nothing sent on
// it can leave the process. It is safe for concurrent use.
type Direct struct {
	gateway *Gateway
	center  string
	desk    *Desk
}

// Direct returns a link to a center's Callee. It may be called off the loop.
func (g *Gateway) Direct(center string) *Direct { return &Direct{gateway: g, center: center} }

// Run keeps the link up until ctx ends, but for the cuts.
func (d *Direct) Run(ctx context.Context, listener client.Listener) {
	g := d.gateway
	var dial func()
	redial := func() { g.After(time.Second/2, dial) }
	dial = func() {
		desk, err := g.Attach(d.center, Link{
			Send: func(frame []byte) { g.Post(func() { listener.FrameReceived(frame) }) },
			Close: func() {
				g.Post(func() { listener.LinkChanged(client.Status{Cause: client.Dropped, HeardLast: g.Now()}) })
				redial()
			},
		})
		if err != nil {
			redial()
			return
		}
		d.desk = desk
		listener.LinkChanged(client.Status{Up: true})
	}
	g.Post(dial)
	<-ctx.Done()
}

// Send never blocks.
func (d *Direct) Send(frame []byte) {
	d.gateway.Post(func() {
		if d.desk != nil {
			d.desk.Receive(frame)
		}
	})
}

// FetchPhoto takes a photo straight from the gateway.
func (d *Direct) FetchPhoto(_ context.Context, url string, _ func(received, total int64)) (content []byte, err error) {
	d.gateway.Do(func() { content = d.gateway.Photo(url) })
	if content == nil {
		return nil, client.ErrPhotoMissing
	}
	return content, nil
}

// Reconfigure always refuses.
func (*Direct) Reconfigure(client.Config) error {
	return phrase.New("a drill's link leads nowhere else")
}
