package gateway

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"net"
	"time"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/loop"
)

// Local is a gateway in this process, which a desk reaches by WSS on loopback.
type Local struct {
	*Gateway
	CA      []byte // the certificate to trust, in PEM
	address string
}

// StartLocal serves config's centers until ctx ends.
func StartLocal(ctx context.Context, config Config) (*Local, error) {
	certificate, err := endpoint.NewCertificate(time.Now().AddDate(0, 6, 0))
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	address := listener.Addr().String()
	config.Host = "localhost"
	config.Secret = []byte(rand.Text())
	config.PhotoURL = "https://" + address
	local := &Local{New(loop.Start(ctx), config), certificate.PEM, address}
	Serve(ctx, tls.NewListener(listener, certificate.Server()), local.Routes())
	return local, nil
}

// URL returns where a center's desks connect, with the credential.
func (l *Local) URL(center string) string {
	return "wss://" + l.address + AcceptancePath + "?token=" + l.DeskToken(center)
}
