package voice

import (
	"log/slog"
	"net"
	"net/netip"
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

// asking is a transaction of ours.
type asking struct {
	tx          *sip.ClientTx
	flow        flow
	unreachable bool
}

// deliver waits for the loop, so that a flood queues in the socket and not in memory.
func (l *Line) deliver(from flow, message sip.Message, fault error) {
	l.do(func() {
		if response, is := message.(*sip.Response); is && fault == nil && l.open {
			l.takeResponse(response)
		} else if r, is := message.(*sip.Request); is && whole(r, "Via") != "" && l.open {
			l.takeRequest(r, from, fault)
		}
	})
}

// giveUp fails the requests that wait on a connection which cannot be made (RFC 3261, 17.1.4).
func (l *Line) giveUp(peer netip.AddrPort) {
	l.after(0, func() {
		for _, a := range l.asked {
			if a.flow.TCP && a.flow.Home == peer {
				a.unreachable = true
				a.tx.Terminate()
			}
		}
	})
}

func wellFormed(r *sip.Request) bool {
	return whole(r, "From") != "" && whole(r, "To") != "" && r.CallID() != nil && len(r.CallID().Value()) <= maxCallID &&
		!strings.ContainsFunc(r.CallID().Value(), func(c rune) bool { return c <= ' ' || c > '~' }) &&
		r.CSeq() != nil && strings.EqualFold(strings.TrimSpace(string(r.CSeq().MethodName)), string(r.Method)) && strings.EqualFold(r.SipVersion, "SIP/2.0")
}

// keyOf tells one transaction from another. It has more than the branch, as some senders use one branch for every call, or none.
func keyOf(m sip.Message) string {
	via, method := firstValue(m, "Via"), strings.ToUpper(strings.TrimSpace(string(m.CSeq().MethodName)))
	if method == string(sip.ACK) {
		method = string(sip.INVITE)
	}
	return strings.Join([]string{parameter(via, "branch"), tagOf(m, "From"), m.CallID().Value(), decimal(m.CSeq().SeqNo), method}, " ")
}

func (l *Line) takeRequest(r *sip.Request, from flow, fault error) {
	from.Home = homeOf(firstValue(r, "Via"), from)
	r.SetTransport(from.transport())
	r.SetSource(from.Source.String())
	if fault != nil || !wellFormed(r) {
		if !r.IsAck() {
			l.network.send(from, []byte(tagged(reply(r, sip.StatusBadRequest), nil).String()))
		}
		return
	}
	key := keyOf(r)
	tx := l.served[key]
	if tx != nil {
		_ = tx.Receive(r) // a repeat, or the ACK of a refusal
	}
	switch {
	case r.IsAck():
		l.takeAck(r)
	case tx != nil:
	case len(l.served) >= 2*maxTransactions, len(l.served) >= maxTransactions && !r.IsInvite() && l.dialogOf(r) == nil:
		l.network.send(from, []byte(tagged(reply(r, sip.StatusServiceUnavailable), nil).String()))
	default:
		tx = sip.NewServerTx(key, r, conn{l.network, from}, unlogged)
		tx.OnTerminate(func(string, error) { l.after(0, func() { delete(l.served, key) }) })
		l.served[key] = tx
		_ = tx.Init() // that of a server cannot fail
		served := false
		defer func() {
			if !served { // a panic; the carrier can then try another line
				_ = tx.Respond(tagged(reply(r, sip.StatusInternalServerError), nil))
			}
		}()
		l.serve(request{r, tx, from})
		served = true
	}
}

func (l *Line) takeResponse(response *sip.Response) {
	if response.CSeq() == nil || response.CallID() == nil || whole(response, "To") == "" {
		return
	}
	if a := l.asked[keyOf(response)]; a != nil {
		a.tx.Receive(response)
	}
}

// ask sends a request, and hands each response to take on the loop. If none comes, take gets a 408, or a 503 for a connection that is refused.
func (l *Line) ask(d *dialog, r outgoing, take func(*sip.Response)) {
	key := keyOf(r)
	tx := sip.NewClientTx(key, r.Request, conn{l.network, r.flow}, unlogged)
	a := &asking{tx: tx, flow: r.flow}
	pass := func(response *sip.Response) {
		l.after(0, func() {
			l.note(d, session.FrameIn, response)
			take(response)
		})
	}
	tx.OnRetransmission(pass)
	l.asked[key] = a
	l.note(d, session.FrameOut, r.Request)
	_ = tx.Init()                                  // our connections never fail a write
	limit := l.after(2*dialPatience, tx.Terminate) // sipgo waits for ever once an INVITE has rung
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
					if !settled && a.unreachable {
						take(failure(sip.StatusServiceUnavailable))
					} else if !settled {
						take(failure(sip.StatusRequestTimeout))
					}
				})
				return
			}
		}
	}()
}

// respond sends a response in a dialog, or with a nil one outside any.
func (l *Line) respond(d *dialog, r request, response *sip.Response) {
	_ = r.tx.Respond(tagged(response, d)) // it fails only once the transaction is over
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
