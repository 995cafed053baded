package stomp

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"net"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// broker is the far end of one connection.
type broker struct {
	*testing.T
	conn   net.Conn
	frames chan frame
}

func start(t *testing.T, config Config) (*Client, func() *broker) {
	config.Address, config.Report = "broker.invalid:61614", func(error) {}
	client, accepted := New(config), make(chan net.Conn, 10)
	client.dial = func(context.Context) (net.Conn, error) {
		near, far := net.Pipe()
		accepted <- far
		return near, nil
	}
	go client.Run(t.Context())
	return client, func() *broker {
		b := &broker{t, <-accepted, make(chan frame, 100)}
		go func() {
			defer close(b.frames)
			for in := bufio.NewReader(b.conn); ; {
				if f, err := readFrame(in); err != nil {
					return
				} else if f.command != "" {
					b.frames <- f
				}
			}
		}()
		if hello := b.expect("CONNECT"); hello.get("host") != "broker.invalid" || hello.get("accept-version") != "1.2" || hello.get("login")+hello.get("passcode") != "" {
			t.Errorf("got %v", hello)
		}
		return b
	}
}

func (b *broker) expect(command string) frame {
	b.Helper()
	f := <-b.frames
	if f.command != command {
		b.Fatalf("got %v, want %s", f, command)
	}
	return f
}

func (b *broker) say(text string) { _, _ = b.conn.Write([]byte(text + "\x00")) }

func TestWhatIsUnconfirmedIsSentAgainAfterTheBrokerFallsSilent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var delivered []string
		client, accept := start(t, Config{Queues: []string{"/queue/a.callee"}, Deliver: func(queue string, body []byte) { delivered = append(delivered, queue+string(body)) }})
		client.Send("/queue/b.caller", []byte("[1]"))
		client.Send("/queue/b.caller", []byte("[2]"))
		b := accept()
		b.say("CONNECTED\nversion:1.2\nheart-beat:1000,1000\n\n")
		b.expect("SUBSCRIBE")
		first := b.expect("SEND")
		if first.get("content-type") != "application/json" || first.get("content-length") != "" {
			t.Errorf("got %v", first)
		}
		b.expect("SEND")
		b.say("RECEIPT\r\nreceipt-id:" + first.get("receipt") + "\r\n\r\n")
		b.say("\nMESSAGE\nsubscription:/queue/a.callee\nack:ID\\c7\ncontent-length:3\n\n[\x00]")
		if id := b.expect("ACK").get("id"); id != "ID:7" || len(delivered) != 1 || delivered[0] != "/queue/a.callee[\x00]" {
			t.Errorf("acknowledged %q, delivered %q", id, delivered)
		}
		silentSince := time.Now()
		b = accept()
		if waited := time.Since(silentSince); waited != beatSlack*heartBeat+redialDelay {
			t.Errorf("redialled after %v", waited)
		}
		b.say("CONNECTED\nversion:1.2\n\n")
		b.expect("SUBSCRIBE")
		if again := b.expect("SEND"); string(again.body) != "[2]" {
			t.Errorf("got %v", again)
		}
	})
}

func TestAnotherOperatorsBrokerIsOnlySentToAndLeftWhenIdle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, accept := start(t, Config{})
		time.Sleep(time.Hour) // a connection made by now would have timed out
		client.Send("/queue/b.callee", []byte("[]"))
		b := accept()
		b.say("CONNECTED\nversion:1.2\n\n")
		b.say("RECEIPT\nreceipt-id:" + b.expect("SEND").get("receipt") + "\n\n")
		b.expect("DISCONNECT")
	})
}

func TestFramesPastTheLimitsAreRefused(t *testing.T) {
	for _, text := range []string{
		"MESSAGE\ncontent-length:99999999\n\n", "MESSAGE\n\n" + strings.Repeat("x", 2*maxBody),
		strings.Repeat("x", 2*maxLine), "MESSAGE\n" + strings.Repeat("a:b\n", 2*maxHeaders),
	} {
		if _, err := readFrame(bufio.NewReader(strings.NewReader(text))); !errors.Is(err, errTooLarge) {
			t.Errorf("%.30q: %v", text, err)
		}
	}
}

func FuzzFrame(f *testing.F) {
	f.Add([]byte("MESSAGE\na\\cb:c\\\\n\n\n[]\x00"))
	f.Add([]byte("ERROR\r\ncontent-length:1\r\n\r\n\x00\x00"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		read, err := readFrame(bufio.NewReader(bytes.NewReader(raw)))
		if err != nil || read.command == "" || strings.Contains(read.command, "\r") || !read.escapes() || len(raw) > maxLine/2 {
			return
		}
		if again, err := readFrame(bufio.NewReader(bytes.NewReader(read.encode()))); err != nil || !reflect.DeepEqual(again, read) {
			t.Errorf("%v became %v, %v", read, again, err)
		}
	})
}
