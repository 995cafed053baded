package gateway

import (
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	"hinomi/internal/base/endpoint"
)

// AcceptancePath is where a terminal connects to be tried as it is, with its records and its hooks.
// At endpoint.DrillPath it gets the same calls, and knows them for drills.
const AcceptancePath = "/terminal"

// Routes returns what terminals reach: the Callees and the photos. It may be called off the loop.
func (g *Gateway) Routes() *http.ServeMux {
	routes := http.NewServeMux()
	routes.HandleFunc("GET "+AcceptancePath, g.ServeDesk)
	routes.HandleFunc("GET "+endpoint.DrillPath, g.ServeDesk)
	routes.HandleFunc("GET "+PhotoPath+"{name}", g.ServePhoto)
	return routes
}

// ServePhoto gives a photo to anyone who has its random name (5.11).
func (g *Gateway) ServePhoto(w http.ResponseWriter, r *http.Request) {
	var content []byte
	g.Do(func() { content = g.Photo(g.config.PhotoURL + r.URL.Path) })
	if content == nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", "image/jpeg")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	_, _ = w.Write(content)
}

// Serve serves routes in the background until ctx ends.
func Serve(ctx context.Context, listener net.Listener, routes http.Handler) {
	server := &http.Server{
		Handler: routes, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, ErrorLog: log.New(io.Discard, "", 0),
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	go func() { _ = server.Serve(listener) }()
}
