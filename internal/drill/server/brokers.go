package server

import (
	"cmp"
	"context"
	"crypto/x509"
	"fmt"
	"io"
	"net"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/phrase"
	"hinomi/internal/gateway"
	"hinomi/internal/gateway/stomp"
)

// brokers has one connection to each broker that the settings name (12.1.1), and subscribes only at our own.
type brokers struct {
	config  Config
	roots   *x509.CertPool
	notes   io.Writer
	clients map[string]*stomp.Client // by address
}

// newBrokers returns nil if there is no broker.
func newBrokers(c Config, notes io.Writer) (*brokers, error) {
	if c.STOMP.Broker == "" {
		return nil, nil
	}
	b := &brokers{config: c, notes: notes, clients: map[string]*stomp.Client{}}
	if c.STOMP.CAFile == "" {
		return b, nil
	}
	authorities, err := endpoint.ReadAuthorities(c.STOMP.CAFile)
	if err != nil {
		return nil, phrase.Errorf("stomp.ca_file: %w", err)
	}
	b.roots = x509.NewCertPool()
	b.roots.AppendCertsFromPEM(authorities)
	return b, nil
}

// run connects in the background. b may be nil.
func (b *brokers) run(ctx context.Context, g *gateway.Gateway) {
	if b == nil {
		return
	}
	for _, center := range b.config.Centers {
		address := cmp.Or(center.Broker, b.config.STOMP.Broker)
		last := ""
		if b.clients[address] != nil {
			continue
		}
		client := stomp.Config{Address: address, Roots: b.roots, Report: func(fault error) {
			state := "connected"
			if fault != nil {
				state = fmt.Sprintf("not connected (%v); trying again", fault)
			}
			if state != last {
				fmt.Fprintf(b.notes, "broker %s: %s\n", address, state)
			}
			last = state
		}}
		if address == b.config.STOMP.Broker {
			client.Queues = g.Queues()
			client.Deliver = g.Deliver
		}
		b.clients[address] = stomp.New(client)
	}
	for _, client := range b.clients {
		go client.Run(ctx)
	}
}

// send goes by the queue's center or else by the host in Via, but never to a broker that is not listed.
func (b *brokers) send(host, queue string, frame []byte) {
	address := b.config.STOMP.Broker
	for listed := range b.clients {
		if name, _, _ := net.SplitHostPort(listed); name == host {
			address = listed
		}
	}
	if index := b.config.center(gateway.CenterOf(queue)); index >= 0 {
		address = cmp.Or(b.config.Centers[index].Broker, b.config.STOMP.Broker)
	}
	b.clients[address].Send(queue, frame)
}
