package gateway

import (
	"context"
	"net/http"
	"net/netip"
	"slices"
	"time"

	"nhooyr.io/websocket"

	"hinomi/session/wire"
)

const (
	pingInterval = time.Second
	pongTimeout  = 5 * time.Second
	queueLength  = 4096
)

// ServeDesk lets a desk in by its token and its address (4.4.4), and serves it until it leaves.
// This is the only file of the package that knows the WebSocket library.
func (g *Gateway) ServeDesk(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	index := slices.IndexFunc(g.config.Centers, func(c Center) bool { return !c.Remote && g.Signed(query.Get("token"), "desk", c.ID) })
	source, _ := netip.ParseAddrPort(r.RemoteAddr)
	if index < 0 || !g.config.Centers[index].allows(source.Addr().Unmap()) {
		http.Error(w, "the token is not known, or not for this address", http.StatusForbidden)
		return
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	queue := make(chan []byte, queueLength)
	link := Link{Name: source.Addr().String() + " " + query.Get("desk"), Close: cancel, Send: func(frame []byte) {
		select {
		case queue <- frame:
		default: // it has stopped reading
			cancel()
		}
	}}
	var desk *Desk
	g.Do(func() { desk, _ = g.Attach(g.config.Centers[index].ID, link) })
	if desk == nil {
		http.Error(w, ErrCut.Error(), http.StatusServiceUnavailable)
		return
	}
	defer g.Post(desk.Detach)
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer conn.CloseNow()
	conn.SetReadLimit(wire.MaxFrame)
	go func() {
		defer cancel()
		write(ctx, conn, queue)
	}()
	go func() {
		defer cancel()
		ping(ctx, conn, func() { g.Post(desk.Heard) })
	}()
	for {
		_, frame, err := conn.Read(ctx)
		if err != nil {
			return
		}
		g.Do(func() { desk.Receive(frame) })
	}
}

func (c Center) allows(address netip.Addr) bool {
	return len(c.Allow) == 0 && address.IsLoopback() || slices.ContainsFunc(c.Allow, func(p netip.Prefix) bool { return p.Contains(address) })
}

func write(ctx context.Context, conn *websocket.Conn, queue <-chan []byte) {
	for {
		select {
		case <-ctx.Done():
			return
		case frame := <-queue:
			if conn.Write(ctx, websocket.MessageText, frame) != nil {
				return
			}
		}
	}
}

func ping(ctx context.Context, conn *websocket.Conn, heard func()) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pingInterval):
		}
		bounded, cancel := context.WithTimeout(ctx, pongTimeout)
		err := conn.Ping(bounded)
		cancel()
		if err != nil {
			return
		}
		heard()
	}
}
