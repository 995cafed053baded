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

// Admit returns the center whose desk a request comes from, by its token and its address (4.4.4). If there is none,
// it has answered the request. It may be called off the loop.
func (g *Gateway) Admit(w http.ResponseWriter, r *http.Request) (center string, admitted bool) {
	token := r.URL.Query().Get("token")
	index := slices.IndexFunc(g.config.Centers, func(c Center) bool { return !c.Remote && g.Signed(token, "desk", c.ID) })
	if index < 0 || !g.config.Centers[index].allows(sourceOf(r).Unmap()) {
		http.Error(w, "the token is not known, or not for this address", http.StatusForbidden)
		return "", false
	}
	return g.config.Centers[index].ID, true
}

func sourceOf(r *http.Request) netip.Addr {
	source, _ := netip.ParseAddrPort(r.RemoteAddr)
	return source.Addr()
}

// ServeDesk lets a desk in, and serves it until it leaves.
func (g *Gateway) ServeDesk(w http.ResponseWriter, r *http.Request) {
	center, admitted := g.Admit(w, r)
	if !admitted {
		return
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	socket := NewSocket(cancel)
	link := Link{Name: sourceOf(r).String() + " " + r.URL.Query().Get("desk"), Close: cancel, Send: socket.Send}
	var desk *Desk
	g.Do(func() { desk, _ = g.Attach(center, link) })
	if desk == nil {
		http.Error(w, ErrCut.Error(), http.StatusServiceUnavailable)
		return
	}
	defer g.Post(desk.Detach)
	socket.Serve(ctx, w, r, SocketEvents{
		Heard:    func() { g.Post(desk.Heard) },
		Received: func(frame []byte) { g.Do(func() { desk.Receive(frame) }) },
	})
}

// Socket is a Callee's end of a terminal's WebSocket. It is safe for concurrent use.
// This is the only file of the package that knows the WebSocket library.
type Socket struct {
	queue chan []byte
	close func()
}

// SocketEvents is what a Socket tells of. Opened and Heard may be nil.
type SocketEvents struct {
	Opened   func()
	Heard    func() // a pong; with nil, no ping is sent
	Received func(frame []byte)
}

// NewSocket returns one that calls end when its link has failed. That must end the context that Serve is given.
func NewSocket(end func()) *Socket { return &Socket{make(chan []byte, queueLength), end} }

// Send never blocks, and may come before Serve.
func (s *Socket) Send(frame []byte) {
	select {
	case s.queue <- frame:
	default: // the terminal has stopped reading
		s.close()
	}
}

// Serve upgrades a request, and returns when the link or ctx ends.
func (s *Socket) Serve(ctx context.Context, w http.ResponseWriter, r *http.Request, on SocketEvents) {
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer conn.CloseNow()
	conn.SetReadLimit(wire.MaxFrame)
	go func() {
		defer s.close()
		write(ctx, conn, s.queue)
	}()
	if on.Heard != nil {
		go func() {
			defer s.close()
			ping(ctx, conn, on.Heard)
		}()
	}
	if on.Opened != nil {
		on.Opened()
	}
	for {
		_, frame, err := conn.Read(ctx)
		if err != nil {
			return
		}
		on.Received(frame)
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
