package gateway

import (
	"context"
	"crypto/subtle"
	"net/http"

	"nhooyr.io/websocket"

	"hinomi/session/wire"
)

// deskLink is one desk's WebSocket. This is the only file of the package that knows the library.
type deskLink struct {
	queue chan []byte
	close context.CancelFunc
}

// send gives up a desk that has stopped reading.
func (l *deskLink) send(frame []byte) {
	select {
	case l.queue <- frame:
	default:
		l.close()
	}
}

// ServeHTTP lets a desk in (4.4.4) and serves it until it leaves.
func (c *Callee) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if subtle.ConstantTimeCompare([]byte(r.URL.Query().Get("token")), []byte(c.token)) != 1 {
		http.Error(w, "unknown token", http.StatusForbidden)
		return
	}
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer conn.CloseNow()
	conn.SetReadLimit(wire.MaxFrame)
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	link := &deskLink{make(chan []byte, 4096), cancel}
	c.attach(link)
	go func() {
		defer cancel()
		for {
			select {
			case <-ctx.Done():
				return
			case frame := <-link.queue:
				if conn.Write(ctx, websocket.MessageText, frame) != nil {
					return
				}
			}
		}
	}()
	for {
		_, frame, err := conn.Read(ctx)
		if err != nil {
			return
		}
		c.fromDesk(frame)
	}
}
