package stomp

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"sync"
	"time"

	"hinomi/internal/base/phrase"
)

const (
	handshakeTimeout = 10 * time.Second
	heartBeat        = 4 * time.Second
	// Brokers keep heart-beats loosely, so we send twice as often as we promise and wait three times as long.
	beatInterval, beatSlack = heartBeat / 2, 3
	idleLimit               = 5 * time.Minute
)

type connection struct {
	*Client
	conn     net.Conn
	in       *bufio.Reader
	patience time.Duration // for the next byte; zero for no limit
	writing  sync.Mutex
}

// connect serves one connection. It returns nil if it has left of its own accord.
func (c *Client) connect(ctx context.Context) error {
	conn, err := c.dial(ctx)
	if err != nil {
		return err
	}
	link := &connection{Client: c, conn: conn, in: bufio.NewReader(conn), patience: handshakeTimeout}
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	if err := link.handshake(); !stop() || err != nil {
		return errors.Join(err, conn.Close())
	}
	c.config.Report(nil)
	failed := make(chan error, 1)
	var reader sync.WaitGroup
	reader.Go(func() { failed <- link.readAll() })
	defer reader.Wait()
	defer conn.Close()
	return link.writeAll(ctx, failed)
}

func (c *connection) handshake() error {
	host, _, _ := net.SplitHostPort(c.config.Address)
	beats := fmt.Sprintf("%d,%[1]d", heartBeat.Milliseconds())
	connect := frame{command: "CONNECT", headers: []header{{"accept-version", "1.2"}, {"host", host}, {"heart-beat", beats}}}
	if err := c.write(connect.encode()); err != nil {
		return err
	}
	reply, err := c.read()
	if err != nil {
		return err
	}
	if reply.command != "CONNECTED" || reply.get("version") != "1.2" {
		return phrase.New("the broker does not speak STOMP 1.2")
	}
	promised, _, _ := strings.Cut(reply.get("heart-beat"), ",")
	c.patience = 0
	if milliseconds, _ := strconv.Atoi(promised); milliseconds > 0 {
		c.patience = beatSlack * max(heartBeat, time.Duration(milliseconds)*time.Millisecond)
	}
	for _, queue := range c.config.Queues {
		err = errors.Join(
			err,
			c.write(frame{command: "SUBSCRIBE", headers: []header{{"id", queue}, {"destination", queue}, {"ack", "client-individual"}}}.encode()),
		)
	}
	return err
}

func (c *connection) write(encoded []byte) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	_ = c.conn.SetWriteDeadline(time.Now().Add(handshakeTimeout)) // if it is closed, writing says so
	_, err := c.conn.Write(encoded)
	return err
}

// read passes over heart-beats.
func (c *connection) read() (f frame, err error) {
	for f.command == "" && err == nil {
		var deadline time.Time
		if c.patience > 0 {
			deadline = time.Now().Add(c.patience)
		}
		_ = c.conn.SetReadDeadline(deadline)
		f, err = readFrame(c.in)
	}
	if f.command == "ERROR" {
		err = phrase.Errorf("the broker says: %.200q", f.get("message"))
	}
	return f, err
}

func (c *connection) readAll() error {
	for {
		f, err := c.read()
		switch {
		case err != nil:
		case f.command == "RECEIPT":
			serial, _ := strconv.Atoi(f.get("receipt-id"))
			c.confirm(serial)
		case f.command == "MESSAGE" && c.config.Deliver != nil:
			c.config.Deliver(f.get("subscription"), f.body)
			err = c.write(frame{command: "ACK", headers: []header{{"id", f.get("ack")}}}.encode())
		}
		if err != nil {
			return err
		}
	}
}

func (c *connection) writeAll(ctx context.Context, failed <-chan error) error {
	beat := time.NewTicker(beatInterval)
	defer beat.Stop()
	goodbye := frame{command: "DISCONNECT"}.encode()
	for sent, usedAt := 0, time.Now(); ; {
		for _, o := range c.waitingAfter(sent) {
			headers := []header{
				{"destination", o.queue},
				{"content-type", "application/json"},
				{"receipt", strconv.Itoa(o.serial)},
				{"persistent", "true"},
			}
			if err := c.write(frame{"SEND", headers, o.body}.encode()); err != nil {
				return err
			}
			sent, usedAt = o.serial, time.Now()
		}
		select {
		case <-ctx.Done():
			return c.write(goodbye)
		case err := <-failed:
			return err
		case <-c.wake:
		case <-beat.C:
			if len(c.config.Queues) == 0 && time.Since(usedAt) >= idleLimit {
				return c.write(goodbye)
			}
			if err := c.write([]byte("\n")); err != nil {
				return err
			}
		}
	}
}
