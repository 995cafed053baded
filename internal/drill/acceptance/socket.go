package acceptance

import (
	"context"
	"net/http"

	"hinomi/internal/gateway"
)

// Serve takes a terminal's WebSocket, which has been let in, until it ends.
func (l *Line) Serve(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	socket := gateway.NewSocket(cancel)
	link := &Link{Send: socket.Send, Close: cancel}
	if r.TLS != nil {
		link.TLS = r.TLS.Version
	}
	defer l.Detach(link)
	socket.Serve(ctx, w, r, gateway.SocketEvents{Opened: func() { l.Attach(link) }, Received: l.Receive})
}
