// Package stomp is a STOMP 1.2 client as TS-1022 12.1.1 restricts it: IPv4, TLS, JSON, no login
// and no transactions. A frame is sent until the broker confirms it, so it may arrive twice.
package stomp

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"slices"
	"sync"
	"time"
)

// Port is that of 12.1.1.
const Port = "61614"

const (
	redialDelay = time.Second
	maxWaiting  = 10_000
)

// Config says which broker to use, and for what.
type Config struct {
	Address string         // host:port; the host is also the virtual host and the certificate's name
	Roots   *x509.CertPool // nil for the system's
	// Queues are subscribed to. With none, the client connects only while it has something to send.
	Queues  []string
	Deliver func(queue string, body []byte)
	Report  func(fault error) // each time the connection fails, and with nil when it is made
}

// Client is safe for concurrent use.
type Client struct {
	config Config
	dial   func(context.Context) (net.Conn, error)
	wake   chan struct{}

	mu      sync.Mutex
	waiting []outgoing // for a receipt, oldest first
	serial  int
}

type outgoing struct {
	serial int
	queue  string
	body   []byte
}

// New returns a client that does not connect before Run.
func New(config Config) *Client {
	dialer := &tls.Dialer{NetDialer: &net.Dialer{Timeout: handshakeTimeout}, Config: &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: config.Roots}}
	dial := func(ctx context.Context) (net.Conn, error) { return dialer.DialContext(ctx, "tcp4", config.Address) }
	return &Client{config: config, dial: dial, wake: make(chan struct{}, 1)}
}

// Send never waits. Past 10,000 unconfirmed frames the oldest is dropped.
func (c *Client) Send(queue string, body []byte) {
	c.mu.Lock()
	c.serial++
	c.waiting = append(c.waiting[max(0, len(c.waiting)-maxWaiting+1):], outgoing{c.serial, queue, body})
	c.mu.Unlock()
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *Client) waitingAfter(serial int) []outgoing {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(c.waiting), func(o outgoing) bool { return o.serial <= serial })
}

func (c *Client) confirm(serial int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.waiting = slices.DeleteFunc(c.waiting, func(o outgoing) bool { return o.serial == serial })
}

// Run connects, and again whenever the connection is lost, until ctx ends.
func (c *Client) Run(ctx context.Context) {
	for ctx.Err() == nil {
		if len(c.config.Queues) == 0 && len(c.waitingAfter(0)) == 0 {
			select {
			case <-ctx.Done():
			case <-c.wake:
			}
			continue
		}
		if err := c.connect(ctx); err != nil && ctx.Err() == nil {
			c.config.Report(err)
			select {
			case <-ctx.Done():
			case <-time.After(redialDelay):
			}
		}
	}
}
