package simulation

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/internal/gateway"
	"hinomi/session"
	"hinomi/session/wire"
)

var callCount = flag.Int("calls", 200, "how many calls to simulate")

const (
	callsPerRun = 20
	pongTimeout = 3500 * time.Millisecond // the client's
)

type tally struct{ calls, answered, cutOff, heard, said, frames, repeated, cuts, restarts, deaf, slow, credited, unclear int }

// world is one seeded run. All of it happens on the gateway's loop.
type world struct {
	*testing.T
	*gateway.Gateway
	*rand.Rand
	*tally
	terminal *session.Terminal
	journal  []session.Event
	desk     *gateway.Desk // nil while the line is cut
	linkedAt time.Time
	tick     *loop.Timer
	calm     bool
	deaf     bool          // the Callee still writes, but reads nothing
	skew     time.Duration // of the terminal's clock
	runs     int

	phones       []*gateway.Phone
	acknowledged map[string]bool // Call-ID and CSeq of each of the callers' messages that got our 200
	carried      map[string]string
	handled      map[string]bool
	neighbours   map[string]*neighbour
}

// now is the time on the terminal's clock.
func (w *world) now() time.Time { return w.Now().Add(w.skew) }

func (w *world) within(limit time.Duration) time.Duration {
	return time.Duration(w.Int64N(int64(limit)))
}

// carry takes a frame over the line: late, so out of order, and at times twice. A cut loses what is on its way.
func (w *world) carry(deliver func()) {
	w.frames++
	for line, copies := w.desk, 1; copies > 0; copies-- {
		w.After(w.within([]time.Duration{50 * time.Millisecond, 3 * time.Second}[w.IntN(2)]), func() {
			if w.desk == line && line != nil {
				deliver()
			}
		})
		if w.IntN(8) == 0 {
			copies++
			w.repeated++
		}
	}
}

func (w *world) take(out session.Output, _ error) {
	w.journal = append(w.journal, out.Events...)
	for _, raw := range out.Frames {
		if frame, _ := wire.Parse(raw); frame.CSeq.Method == wire.Message && frame.Status.Code == wire.OK {
			w.acknowledged[frame.CallID+" "+frame.CSeq.String()] = true
		}
		if !w.deaf {
			w.carry(func() { w.desk.Receive(raw) })
		}
	}
	for _, call := range out.Changed {
		if !w.handled[call.ID] {
			w.handled[call.ID] = true
			w.dispatch(call.ID)
		}
	}
	w.tick.Stop()
	if due, waits := w.terminal.Next(); waits {
		w.tick = w.After(due.Sub(w.now()), func() { w.take(w.terminal.Tick(w.now()), nil) })
	}
}

// attach opens a link at the Callee. Until answered is called, the terminal's side holds back what comes, as the client does.
func (w *world) attach() (answered func()) {
	var held [][]byte
	up := false
	w.desk, _ = w.Attach("kita", gateway.Link{Send: func(raw []byte) {
		if frame, _ := wire.Parse(raw); frame.Tag == wire.Request && frame.CSeq.Method == wire.Message {
			w.carried[frame.CallID+" "+frame.CSeq.String()] = frame.Content.Body
		}
		held = append(held, raw)
		if up {
			w.Post(func() { w.carry(func() { w.take(w.terminal.Receive(w.now(), raw), nil) }) })
		}
	}})
	return func() {
		up = true
		for _, raw := range held {
			w.take(w.terminal.Receive(w.now(), raw), nil)
		}
	}
}

// connect makes a link that works. One time in four its upgrade is slow.
func (w *world) connect(then func()) {
	var upgrade time.Duration
	if w.IntN(4) == 0 {
		w.slow++
		upgrade = 3*time.Second + w.within(3*time.Second)
	}
	answered := w.attach()
	w.After(upgrade, func() {
		w.take(w.terminal.LinkUp(w.now()), nil)
		answered()
		then()
	})
}

// redial makes so many links that are deaf, and so never count as up, and then one that works.
func (w *world) redial(deafLinks int) {
	if deafLinks == 0 {
		w.connect(func() { w.After(w.within(time.Minute), w.trouble) })
		return
	}
	givenUp := w.attach()
	w.After(pongTimeout, func() {
		givenUp()
		w.desk.Detach()
		w.desk = nil
		w.redial(deafLinks - 1)
	})
}

func (w *world) start() {
	w.runs++
	w.terminal = session.New(session.Config{Center: "kita", Host: "desk", Instance: fmt.Sprint("r", w.runs, "x")})
	if err := w.terminal.Restore(w.now(), w.journal, w.linkedAt); err != nil {
		w.Error(err)
	}
}

// trouble deafens or cuts the line, or restarts the terminal, at times for longer than the Callee waits.
func (w *world) trouble() {
	if w.calm {
		return
	}
	w.linkedAt = w.now()
	if w.IntN(4) == 0 {
		w.tally.deaf++
		w.deaf = true
		w.After(pongTimeout, func() {
			w.cut()
			w.take(w.terminal.LinkDown(w.now(), w.linkedAt), nil)
			w.redial(w.IntN(4))
		})
		return
	}
	w.cut()
	if w.IntN(2) == 0 {
		w.cuts++
		w.take(w.terminal.LinkDown(w.now(), w.linkedAt), nil)
	} else {
		w.restarts++
		w.start()
	}
	gap := w.within(6 * time.Second)
	if w.IntN(8) == 0 {
		gap += 15 * time.Second
	}
	w.After(gap, func() { w.redial(0) })
}

func (w *world) cut() {
	w.desk.Detach()
	w.desk, w.deaf = nil, false
}

// dispatch answers or declines, writes for a while, and hangs up.
func (w *world) dispatch(id string) {
	answer, length := w.within(8*time.Second), w.within(time.Minute)
	if w.IntN(25) == 0 {
		w.After(answer, func() { w.take(w.terminal.Decline(w.now(), id)) })
		return
	}
	w.After(answer, func() { w.take(w.terminal.Answer(w.now(), id)) })
	if w.IntN(4) == 0 {
		length += time.Minute
		w.transferTwice(id, answer)
	}
	for i := range w.IntN(10) {
		w.After(answer+w.within(length+1), func() { w.take(w.terminal.Say(w.now(), id, session.Message{Text: fmt.Sprint(id, " to ", i)})) })
	}
	w.After(answer+length+time.Second, func() { w.take(w.terminal.HangUp(w.now(), id)) })
}

func (w *world) call(number int) {
	phone, _ := w.Register("kita", gateway.User{Profile: wire.Caller{UID: fmt.Sprint("u", number)}})
	w.phones = append(w.phones, phone)
	phone.SetOnline(true)
	if err := phone.Dial(gateway.Request{Service: wire.Ambulance}); err != nil {
		w.Error(err)
	}
	if w.IntN(12) == 0 {
		w.After(w.within(8*time.Second), phone.Cancel)
	}
	id := phone.View().Legs[0].CallID
	for i := range w.IntN(16) {
		w.After(w.within(50*time.Second), func() { _ = phone.Say(fmt.Sprint(id, " from ", i)) })
	}
}

func (w *world) check(phone *gateway.Phone) {
	view := phone.View()
	id := view.Legs[0].CallID
	call, err := session.Fold(slices.DeleteFunc(slices.Clone(w.journal), func(e session.Event) bool { return e.CallID != id }))
	w.calls++
	if err != nil || view.Phase.Live() || call != nil && call.State() != session.Ended {
		w.Errorf("%s is stuck: the phone shows %s, the desk %+v, %v", id, view.Phase, call, err)
	}
	if call == nil {
		call = new(session.Call)
	}
	atDesk, atPhone := map[string]int{}, map[string]int{}
	for _, said := range view.Chat {
		atPhone[said.Body]++
	}
	for _, line := range call.Chat {
		if !line.IsMessage() {
			continue
		}
		atDesk[line.Text]++
		if line.Delivery == session.Sent {
			w.said++
		}
		if !strings.HasPrefix(line.Text, id) || atDesk[line.Text] > 1 || atPhone[line.Text] > 1 || line.Delivery == session.Sending || line.Delivery != session.Failed && atPhone[line.Text] == 0 {
			w.Errorf("%s: %q is %q, and %d times on the phone", id, line.Text, line.Delivery, atPhone[line.Text])
		}
	}
	for key, text := range w.carried {
		if strings.HasPrefix(key, id+" ") && w.acknowledged[key] {
			w.heard++
			if atDesk[text] != 1 {
				w.Errorf("%s: %q was acknowledged, and is %d times in the record", id, text, atDesk[text])
			}
		}
	}
	w.checkTransfers(call)
	if !call.AnsweredAt.IsZero() {
		w.answered++
	}
	if view.Phase == gateway.Ended && !view.HungUp {
		w.cutOff++
	}
}

func TestNoAcknowledgedMessageIsLostDoubledOrMisplacedAndNoCallIsStuck(t *testing.T) {
	var all tally
	for seed := range uint64(*callCount / callsPerRun) {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			w := &world{
				T: t, Gateway: gateway.New(loop.Start(ctx), gateway.Config{Centers: []gateway.Center{{ID: "kita"}, {ID: "nishi"}, {ID: "higashi"}}}), Rand: rand.New(rand.NewPCG(seed, 119)), tally: &all,
				acknowledged: map[string]bool{}, carried: map[string]string{}, handled: map[string]bool{},
			}
			w.Do(func() {
				w.skew = w.someSkew()
				w.neighbours = map[string]*neighbour{"nishi": w.newNeighbour("nishi"), "higashi": w.newNeighbour("higashi")}
				w.start()
				w.redial(0)
				for number := range callsPerRun {
					w.After(w.within(3*time.Minute), func() { w.call(number) })
				}
				w.After(5*time.Minute, func() { w.calm = true })
			})
			time.Sleep(10 * time.Minute) // far short of the Callee's 30, which would end any call
			w.Do(func() {
				for _, phone := range w.phones {
					w.check(phone)
				}
				if due, waits := w.terminal.Next(); waits && due.Sub(w.now()) < 30*time.Minute {
					t.Errorf("something is still being repeated, at %v", due)
				}
				if t.Failed() {
					t.Log("seed", seed)
				}
			})
		})
	}
	t.Logf("%+v", all)
	if all.heard < 2*all.calls || all.said < 2*all.calls || min(all.cuts, all.restarts, all.deaf, all.slow, all.credited, all.unclear) == 0 {
		t.Error("too little has happened")
	}
}
