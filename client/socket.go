package client

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync"
	"sync/atomic"
	"time"

	"nhooyr.io/websocket"

	"hinomi/internal/base/phrase"
	"hinomi/session/wire"
)

const (
	// Together they find a dead link within 4.5 s.
	pingInterval = time.Second
	pongTimeout  = 3500 * time.Millisecond

	sendQueueLength = 16384
	sendQueueBytes  = 32 << 20
)

var errSilent = phrase.New("no answer to a WebSocket ping")

// socket is one connection. This is the only file of the package that knows the WebSocket library.
type socket struct {
	conn   *websocket.Conn
	tcp    net.Conn // beneath the TLS of conn
	queue  chan []byte
	queued atomic.Int64 // bytes
}

// openSocket also returns the HTTP status of a refused upgrade.
func openSocket(ctx context.Context, address string, client *http.Client) (*socket, int, error) {
	var tcp net.Conn
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) {
		tcp = beneathTLS(info.Conn)
	}})
	conn, response, err := websocket.Dial(ctx, address, &websocket.DialOptions{HTTPClient: client}) //nolint:bodyclose // Dial closes it
	if err != nil {
		if response != nil {
			return nil, response.StatusCode, err
		}
		return nil, 0, err
	}
	conn.SetReadLimit(-1) // the library's limit closes the link; readFrames has one that does not
	return &socket{conn: conn, tcp: tcp, queue: make(chan []byte, sendQueueLength)}, 0, nil
}

// beneathTLS returns the connection that carries conn. Through an HTTPS proxy, that is two layers down.
func beneathTLS(conn net.Conn) net.Conn {
	if secured, ok := conn.(*tls.Conn); ok {
		return beneathTLS(secured.NetConn())
	}
	return conn
}

func (s *socket) close() { _ = s.conn.CloseNow() }

// send gives up a connection that has stopped taking frames.
func (s *socket) send(frame []byte) {
	if s.queued.Add(int64(len(frame))) > sendQueueBytes {
		go s.close()
		return
	}
	select {
	case s.queue <- frame:
	default:
		go s.close()
	}
}

// serve carries frames until the connection fails, and says why it did. It opens frames after so many pongs.
func (s *socket) serve(ctx context.Context, frames *inbox, pongs int) Status {
	ctx, fail := context.WithCancelCause(ctx)
	heardLast := time.Now()
	var workers sync.WaitGroup
	workers.Go(func() { fail(s.writeFrames(ctx)) })
	workers.Go(func() {
		fail(s.ping(ctx, func() {
			heardLast = time.Now()
			pongs--
			if pongs == 0 {
				frames.open()
			}
		}))
	})
	fail(s.readFrames(ctx, frames))
	s.close()
	workers.Wait()

	status := Status{Cause: Dropped, Detail: "the connection was closed", HeardLast: heardLast}
	switch code := websocket.CloseStatus(context.Cause(ctx)); {
	case time.Since(heardLast) >= pongTimeout:
		status.Cause = Silent
		status.Detail = errSilent.Error()
	case code >= 0: // not its reason text, which may repeat the credential
		status.Detail = fmt.Sprintf("the Callee closed the WebSocket with code %d", code)
	}
	return status
}

func (s *socket) readFrames(ctx context.Context, frames *inbox) error {
	for {
		_, reader, err := s.conn.Reader(ctx)
		if err != nil {
			return err
		}
		frame, err := io.ReadAll(io.LimitReader(reader, wire.MaxFrame+1))
		if err == nil && len(frame) > wire.MaxFrame {
			_, err = io.Copy(io.Discard, reader)
		}
		if err != nil {
			return err
		}
		frames.receive(frame)
	}
}

func (s *socket) writeFrames(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case frame := <-s.queue:
			s.queued.Add(-int64(len(frame)))
			if err := s.conn.Write(ctx, websocket.MessageText, frame); err != nil {
				return err
			}
		}
	}
}

// ping counts only pongs as life: a Callee that still writes but no longer reads is dead to us.
func (s *socket) ping(ctx context.Context, heard func()) error {
	for {
		bounded, cancel := context.WithTimeout(ctx, pongTimeout)
		err := s.conn.Ping(bounded)
		cancel()
		if err != nil {
			// An orderly close of TLS waits 5 s for a Callee that does not read, and the warning would wait too.
			_ = s.tcp.Close()
			return errSilent
		}
		heard()
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pingInterval):
		}
	}
}
