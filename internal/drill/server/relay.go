package server

import (
	"context"
	"io"
	"path/filepath"

	"hinomi/internal/base/phrase"
	"hinomi/internal/gateway"
)

// StartRelay runs the relay that the settings name until ctx ends, and returns the queues from which it takes frames.
// Beside its own, those are the queues of each center that lives at another broker: a Caller that knows nothing of
// relays can so use the relay's broker as if the center were there.
func StartRelay(ctx context.Context, c Config, notes io.Writer) (queues []string, err error) {
	if c.Relay.Name == "" {
		return nil, phrase.New(`the settings have no relay.name; "hinomi-drill example" shows it`)
	}
	brokers, err := newBrokers(c, notes)
	if err != nil {
		return nil, err
	}
	log := &dailyLog{dir: filepath.Join(c.DataDir, "relay-logs"), notes: notes}
	relay := &gateway.Relay{Name: c.Relay.Name, Host: hostOf(c.relayBroker()), Send: brokers.send, Log: log}
	queues = []string{gateway.RelayQueue(relay.Name)}
	for _, center := range c.Centers {
		relay.Centers = append(relay.Centers, center.ID)
		if c.brokerOf(center) != c.relayBroker() {
			queues = append(queues, gateway.QueuesOf(center.ID)...)
		}
	}
	brokers.run(ctx, c.relayBroker(), queues, relay.Deliver)
	return queues, nil
}
