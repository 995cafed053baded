package client

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"nhooyr.io/websocket"
)

// These tests run on synctest's manual clock, over pipes in memory.

type pipeListener struct {
	conns  chan net.Conn
	closed <-chan struct{}
}

func (l pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}
func (pipeListener) Close() error   { return nil }
func (pipeListener) Addr() net.Addr { return &net.TCPAddr{} }

// pipeLink returns a link whose connections take delay(n) to reach handler.
func pipeLink(t *testing.T, delay func(n int32) time.Duration, handler http.HandlerFunc) (*Link, *atomic.Int32) {
	made := certificate(t, time.Hour)
	listener := pipeListener{make(chan net.Conn), t.Context().Done()}
	settings := &tls.Config{Certificates: []tls.Certificate{made.TLS}, SessionTicketsDisabled: true}
	go func() { _ = http.Serve(tls.NewListener(listener, settings), handler) }()
	link := newLink(t, Config{URLs: []string{"wss://localhost/?token=" + secret}, CAFile: file(t, made.PEM)})
	dials := new(atomic.Int32)
	link.dialTCP = func(ctx context.Context, _, _ string) (net.Conn, error) {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(delay(dials.Add(1))):
		}
		near, far := net.Pipe()
		go func() { <-t.Context().Done(); far.Close() }()
		select {
		case listener.conns <- far:
		case <-t.Context().Done():
		}
		return near, nil
	}
	return link, dials
}

func atOnce(int32) time.Duration { return 0 }

func TestASilentLinkIsFoundWithinFiveSecondsAndRedialledAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var links atomic.Int32
		link, _ := pipeLink(t, atOnce, func(w http.ResponseWriter, r *http.Request) {
			if links.Add(1) > 1 {
				echo(w, r)
				return
			}
			conn, _ := websocket.Accept(w, r, nil)
			defer conn.CloseNow()
			_, _, _ = conn.Read(t.Context()) // answers pings until the first frame, then nothing
			<-t.Context().Done()
		})
		r := run(t, link)
		<-r.statuses
		<-time.After(time.Minute + time.Millisecond)
		died := time.Now()
		link.Send([]byte("die"))
		down := <-r.statuses
		found := time.Since(died)
		if down.Cause != Silent || found > 5*time.Second || died.Sub(down.HeardLast) > time.Second {
			t.Errorf("after %v: %+v", found, down)
		}
		if up := <-r.statuses; !up.Up || time.Since(died) != found {
			t.Errorf("after %v: %+v", time.Since(died), up)
		}
	})
}

func TestDialsThatHangAreRepeatedEverySecondForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const hanging = 1000
		link, _ := pipeLink(t, func(n int32) time.Duration {
			if n <= hanging {
				return time.Hour
			}
			return 0
		}, echo)
		began := time.Now()
		r := run(t, link)
		if down, up := <-r.statuses, <-r.statuses; down.Cause != NoRoute || !up.Up || time.Since(began) > hanging*time.Second {
			t.Errorf("after %v: %+v, %+v", time.Since(began), down, up)
		}
	})
}

func TestOverlappingDialsOpenOneLink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var upgrades atomic.Int32
		link, dials := pipeLink(t, atOnce, func(w http.ResponseWriter, r *http.Request) {
			upgrades.Add(1)
			<-time.After(2500 * time.Millisecond)
			echo(w, r)
		})
		up := <-run(t, link).statuses
		<-time.After(time.Minute)
		if !up.Up || dials.Load() != 3 || upgrades.Load() != 1 {
			t.Errorf("%+v after %d dials and %d upgrades", up, dials.Load(), upgrades.Load())
		}
	})
}
