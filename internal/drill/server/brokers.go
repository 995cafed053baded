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

// run connects in the background, and hands what comes to the queues at one broker to deliver. b may be nil.
func (b *brokers) run(ctx context.Context, own string, queues []string, deliver func(queue string, frame []byte)) {
	if b == nil {
		return
	}
	addresses := []string{b.config.STOMP.Broker, b.config.relayBroker()}
	for _, center := range b.config.Centers {
		addresses = append(addresses, b.config.brokerOf(center))
	}
	for _, address := range addresses {
		client := stomp.Config{Address: address, Roots: b.roots, Report: b.reporter(address)}
		if address == own {
			client.Queues = queues
			client.Deliver = deliver
		}
		b.clients[address] = stomp.New(client)
	}
	for _, client := range b.clients {
		go client.Run(ctx)
	}
}

// reporter tells the notes how a broker is, whenever that changes.
func (b *brokers) reporter(address string) func(fault error) {
	last := ""
	return func(fault error) {
		state := "connected"
		if fault != nil {
			state = fmt.Sprintf("not connected (%v); trying again", fault)
		}
		if state != last {
			fmt.Fprintf(b.notes, "broker %s: %s\n", address, state)
		}
		last = state
	}
}

func (c *Config) brokerOf(center Center) string { return cmp.Or(center.Broker, c.STOMP.Broker) }
func (c *Config) relayBroker() string           { return cmp.Or(c.Relay.Broker, c.STOMP.Broker) }

// send goes by the queue's center or relay, or else by the host in Via, but never to a broker that is not listed.
func (b *brokers) send(host, queue string, frame []byte) {
	address := b.config.STOMP.Broker
	for listed := range b.clients {
		if hostOf(listed) == host {
			address = listed
		}
	}
	if index := b.config.center(gateway.CenterOf(queue)); index >= 0 {
		address = b.config.brokerOf(b.config.Centers[index])
	} else if queue == gateway.RelayQueue(b.config.Relay.Name) {
		address = b.config.relayBroker()
	}
	b.clients[address].Send(queue, frame)
}

// sendByRelay is a gateway's send. A request goes to the relay, if there is one, unless its center has a broker of its own.
func (b *brokers) sendByRelay(host, queue string, frame []byte) {
	index := b.config.center(gateway.CenterOf(queue))
	direct := index >= 0 && b.config.Centers[index].Broker != ""
	if host == "" && b.config.Relay.Name != "" && !direct {
		queue = gateway.RelayQueue(b.config.Relay.Name)
	}
	b.send(host, queue, frame)
}

func hostOf(address string) string {
	host, _, _ := net.SplitHostPort(address)
	return host
}
