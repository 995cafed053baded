package gateway

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	"hinomi/internal/certs"
)

// Local is a Caller and a Callee in this process, which a desk reaches by WSS on loopback.
type Local struct {
	*Caller
	URL string // with the credential
	CA  []byte // the certificate to trust, in PEM
}

// StartLocal serves one center until ctx ends.
func StartLocal(ctx context.Context, center string) (*Local, error) {
	certificate, err := certs.NewLoopback(time.Now().AddDate(0, 6, 0))
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	token := rand.Text()
	local := &Local{URL: "wss://" + listener.Addr().String() + "/terminal?token=" + token, CA: certificate.PEM}
	callee := NewCallee(center, token, func(frame []byte) { local.Deliver(frame) })
	local.Caller = NewCaller(center, callee.Deliver)
	local.photoBase = "https://" + listener.Addr().String() + "/photos/"
	routes := http.NewServeMux()
	routes.Handle("/terminal", callee)
	routes.Handle("GET /photos/{name}", local.Caller)

	server := &http.Server{
		Handler: routes, ReadHeaderTimeout: 10 * time.Second, ErrorLog: log.New(io.Discard, "", 0),
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	go func() {
		_ = server.Serve(tls.NewListener(listener, &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{certificate.TLS}}))
	}()
	return local, nil
}
