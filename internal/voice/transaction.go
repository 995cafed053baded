package voice

import (
	"log/slog"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/loop"
	"hinomi/session"
)

// RFC 3261's timers.
const (
	t1       = 500 * time.Millisecond
	t2       = 4 * time.Second
	patience = 64 * t1
)

const (
	maxTransactions = 5000 // and as many again for calls, so that a flood of anything else shuts none out
	maxCallID       = 256
	maxLogged       = 500 // messages of one call, in the journal
)

// sipgo's own lines may quote a caller's number.
var unlogged = slog.New(slog.DiscardHandler)

// conn is a flow as sipgo's transactions need it.
type conn struct {
	network network
	flow    flow
}

func (c conn) WriteMsg(message sip.Message) error {
	c.network.send(c.flow, []byte(message.String()))
	return nil
}
func (conn) LocalAddr() net.Addr    { return nil }
func (conn) Ref(int) int            { return 1 }
func (conn) TryClose() (int, error) { return 1, nil }
func (conn) Close() error           { return nil }

// request is one that has come in, with its transaction.
type request struct {
	*sip.Request
	tx   *sip.ServerTx
	flow flow
}

// deliver waits for the loop, so that a flood queues in the socket and not in memory.
func (l *Line) deliver(from flow, message sip.Message, fault error) {
	l.do(func() {
		if response, is := message.(*sip.Response); is && fault == nil && l.open {
			l.takeResponse(response)
		} else if r, is := message.(*sip.Request); is && r.Via() != nil && l.open {
			l.takeRequest(r, from, fault)
		}
	})
}

// homeOf follows RFC 3261, 18.2.2, but answers to the source port of a UDP peer that is behind NAT.
func homeOf(via *sip.ViaHeader, from flow) netip.AddrPort {
	host, _ := netip.ParseAddr(strings.Trim(via.Host, "[]"))
	if !from.TCP && (via.Params.Has("rport") || host != from.Source.Addr()) {
		return from.Source
	}
	if via.Port <= 0 {
		return netip.AddrPortFrom(from.Source.Addr(), 5060)
	}
	return netip.AddrPortFrom(from.Source.Addr(), uint16(via.Port))
}

func wellFormed(r *sip.Request) bool {
	return r.From() != nil && r.To() != nil && r.CallID() != nil && len(r.CallID().Value()) <= maxCallID &&
		!strings.ContainsFunc(r.CallID().Value(), func(c rune) bool { return c <= ' ' || c > '~' }) &&
		r.CSeq() != nil && strings.EqualFold(strings.TrimSpace(string(r.CSeq().MethodName)), string(r.Method)) && strings.EqualFold(r.SipVersion, "SIP/2.0")
}

func (l *Line) takeRequest(r *sip.Request, from flow, fault error) {
	from.Home = homeOf(r.Via(), from)
	r.SetTransport(from.transport())
	r.SetSource(from.Source.String())
	key, err := sip.ServerTxKeyMake(r)
	if fault != nil || err != nil || !wellFormed(r) {
		r.SipVersion = "SIP/2.0"
		if !r.IsAck() {
			l.network.send(from, []byte(reply(r, sip.StatusBadRequest).String()))
		}
		return
	}
	key += r.CallID().Value() // some senders use one branch for every call
	tx := l.served[key]
	if tx != nil {
		_ = tx.Receive(r) // a repeat, or the ACK of a refusal
	}
	switch {
	case r.IsAck():
		l.takeAck(r)
	case tx != nil:
	case len(l.served) >= 2*maxTransactions, len(l.served) >= maxTransactions && !r.IsInvite() && l.dialogOf(r) == nil:
		l.network.send(from, []byte(reply(r, sip.StatusServiceUnavailable).String()))
	default:
		tx = sip.NewServerTx(key, r, conn{l.network, from}, unlogged)
		tx.OnTerminate(func(string, error) { l.after(0, func() { delete(l.served, key) }) })
		l.served[key], _ = tx, tx.Init()
		served := false
		defer func() {
			if !served { // a panic; the carrier can then try another line
				_ = tx.Respond(reply(r, sip.StatusInternalServerError))
			}
		}()
		l.serve(request{r, tx, from})
		served = true
	}
}

func (l *Line) takeResponse(response *sip.Response) {
	if key, err := sip.ClientTxKeyMake(response); err == nil && l.asked[key] != nil && response.To() != nil {
		l.asked[key].Receive(response)
	}
}

// ask sends a request, and hands each response to take on the loop. If none comes, take gets a 408.
func (l *Line) ask(d *dialog, r *sip.Request, take func(*sip.Response)) {
	key, _ := sip.ClientTxKeyMake(r) // we wrote it
	tx := sip.NewClientTx(key, r, conn{l.network, d.Flow}, unlogged)
	pass := func(response *sip.Response) {
		l.after(0, func() {
			l.note(d, session.FrameIn, response)
			take(response)
		})
	}
	tx.OnRetransmission(pass)
	l.asked[key], _ = tx, tx.Init()
	l.note(d, session.FrameOut, r)
	timeout := sip.NewResponse(sip.StatusRequestTimeout, "Request Timeout")
	limit := l.after(2*callBackPatience, tx.Terminate) // sipgo waits for ever once an INVITE has rung
	go func() {
		for settled := false; ; {
			select {
			case response := <-tx.Responses():
				settled = settled || !response.IsProvisional()
				pass(response)
			case <-tx.Done():
				limit.Stop()
				l.after(0, func() {
					delete(l.asked, key)
					if !settled {
						take(timeout)
					}
				})
				return
			}
		}
	}()
}

// respond sends a response in a dialog, or with a nil one outside any.
func (l *Line) respond(d *dialog, r request, response *sip.Response) {
	if d != nil && response.StatusCode != sip.StatusTrying {
		response.To().Params.Add("tag", d.Tag)
	}
	_ = r.tx.Respond(response) // it fails only once the transaction is over
	l.note(d, session.FrameOut, response)
}

// note keeps a message in its call's wire log.
func (l *Line) note(d *dialog, kind string, message sip.Message) {
	if d != nil && d.logged < maxLogged {
		d.logged++
		l.desk.LogFrame(d.id, kind, []byte(message.String()))
	}
}

// repeat sends a response again at doubling intervals, until *timer is stopped or patience is at an end.
func (l *Line) repeat(timer **loop.Timer, to flow, response *sip.Response, giveUp func()) {
	(*timer).Stop()
	raw := []byte(response.String())
	end := l.loop.Now().Add(patience)
	var wait func(time.Duration)
	wait = func(interval time.Duration) {
		*timer = l.after(interval, func() {
			*timer = nil
			if !l.loop.Now().Before(end) {
				giveUp()
				return
			}
			l.network.send(to, raw)
			wait(min(2*interval, t2))
		})
	}
	wait(t1)
}

var reasons = map[int]string{
	100: "Trying", 180: "Ringing", 200: "OK", 400: "Bad Request", 404: "Not Found", 405: "Method Not Allowed", 420: "Bad Extension",
	480: "Temporarily Unavailable", 481: "Call/Transaction Does Not Exist", 482: "Loop Detected", 486: "Busy Here",
	487: "Request Terminated", 488: "Not Acceptable Here", 500: "Server Internal Error", 503: "Service Unavailable",
}

// reply returns a response with more headers, given as name and value in turn.
func reply(r *sip.Request, code int, headers ...string) *sip.Response {
	response := sip.NewResponseFromRequest(r, code, reasons[code], nil)
	addHeaders(response, headers...)
	return response
}

func addHeaders(message sip.Message, headers ...string) {
	for i := 0; i < len(headers); i += 2 {
		message.AppendHeader(sip.NewHeader(headers[i], headers[i+1]))
	}
}

func decimal[T int | uint32](value T) string { return strconv.FormatInt(int64(value), 10) }
