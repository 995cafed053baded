package client

import (
	"bufio"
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

// withStandby makes the link's second URL reach the same handler under the path /standby.
func withStandby(t *testing.T, link *Link) {
	config := link.settings.Load().Config
	config.URLs = append(config.URLs, "wss://localhost/standby?token="+secret)
	if err := link.Reconfigure(config); err != nil {
		t.Fatal(err)
	}
}

// hijacked lets a Callee read from beneath its WebSocket, and so leave a ping unanswered.
type hijacked struct {
	http.ResponseWriter
	stream *bufio.ReadWriter
}

func (h *hijacked) Hijack() (conn net.Conn, stream *bufio.ReadWriter, err error) {
	conn, h.stream, err = http.NewResponseController(h.ResponseWriter).Hijack()
	return conn, h.stream, err
}

// brokenCallees take the upgrade and then fail, each in its own way.
func brokenCallees(t *testing.T) map[string]http.HandlerFunc {
	accepted := func(then func(*websocket.Conn)) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if conn, err := websocket.Accept(w, r, nil); err == nil {
				defer conn.CloseNow()
				then(conn)
			}
		}
	}
	return map[string]http.HandlerFunc{
		"deaf": accepted(func(*websocket.Conn) { <-t.Context().Done() }),
		"takes a ping, then is deaf": func(w http.ResponseWriter, r *http.Request) {
			taken := &hijacked{ResponseWriter: w}
			if conn, err := websocket.Accept(taken, r, nil); err == nil {
				defer conn.CloseNow()
				_, _ = taken.stream.ReadByte()
				<-t.Context().Done()
			}
		},
		"closes at once": accepted(func(*websocket.Conn) {}),
		"answers, then closes": accepted(func(conn *websocket.Conn) {
			ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
			defer cancel()
			_, _, _ = conn.Read(ctx)
		}),
		"never upgrades": func(http.ResponseWriter, *http.Request) { <-t.Context().Done() },
	}
}

func TestABrokenCalleeCountsAsDown(t *testing.T) {
	for name := range brokenCallees(t) {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				link, dials := pipeLink(t, atOnce, brokenCallees(t)[name])
				r := run(t, link)
				<-time.After(6 * time.Second)
				last := Status{Up: true}
				for len(r.statuses) > 0 {
					last = <-r.statuses
				}
				<-time.After(time.Minute)
				if last.Up || last.Cause == "" || len(r.statuses) > 0 || dials.Load() < 15 {
					t.Errorf("%+v, then %d changes in %d dials", last, len(r.statuses), dials.Load())
				}
			})
		})
	}
}

func TestTheStandbyTakesOverFromABrokenCallee(t *testing.T) {
	for name := range brokenCallees(t) {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				link, _ := pipeLink(t, atOnce, func(w http.ResponseWriter, r *http.Request) {
					if r.URL.Path == "/standby" {
						echo(w, r)
						return
					}
					brokenCallees(t)[name](w, r)
				})
				withStandby(t, link)
				r := run(t, link)
				<-time.After(4 * time.Second)
				var last Status
				for len(r.statuses) > 0 {
					last = <-r.statuses
				}
				if !last.Up || !last.Standby {
					t.Errorf("after 4 s: %+v", last)
				}
			})
		})
	}
}

func TestASlowUpgradeIsWaitedFor(t *testing.T) {
	for upgrade, within := range map[time.Duration]time.Duration{
		3500 * time.Millisecond: 4 * time.Second, 8 * time.Second: 14 * time.Second, 18 * time.Second: 35 * time.Second,
	} {
		synctest.Test(t, func(t *testing.T) {
			link, _ := pipeLink(t, atOnce, func(w http.ResponseWriter, r *http.Request) {
				select {
				case <-time.After(upgrade):
					echo(w, r)
				case <-r.Context().Done():
				}
			})
			began := time.Now()
			r := run(t, link)
			for status := <-r.statuses; !status.Up; status = <-r.statuses {
				if time.Since(began) > within {
					break
				}
			}
			if time.Since(began) > within {
				t.Errorf("an upgrade of %v took %v", upgrade, time.Since(began))
			}
		})
	}
}

func TestAFrameFromADeafCalleeStillArrives(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		link, _ := pipeLink(t, atOnce, func(w http.ResponseWriter, r *http.Request) {
			if conn, err := websocket.Accept(w, r, nil); err == nil {
				defer conn.CloseNow()
				_ = conn.Write(t.Context(), websocket.MessageText, []byte("ring"))
				<-t.Context().Done()
			}
		})
		r := run(t, link)
		if frame, status := <-r.frames, <-r.statuses; string(frame) != "ring" || status.Cause != Silent {
			t.Errorf("%q, %+v", frame, status)
		}
	})
}
