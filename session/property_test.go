package session

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"hinomi/session/wire"
)

// farEnd plays several callers through a network that delays, repeats, reorders and drops frames.
type farEnd struct {
	*bench
	random   *rand.Rand
	linked   bool
	inFlight []packet
	calls    map[string]*farCall
}

type packet struct {
	raw     []byte
	due     time.Time
	inbound bool
}

type farCall struct {
	rang, answered bool
	said           []wire.Frame      // each is repeated until acknowledged
	acknowledged   map[uint32]bool   // by CSeq
	received       map[string]string // our messages by Message-ID
	requests       map[uint32]string // our frames by CSeq
}

func (f *farEnd) post(raw []byte, inbound bool) {
	for range []int{0, 1, 1, 1, 1, 2, 3}[f.random.IntN(7)] {
		if f.linked {
			f.inFlight = append(f.inFlight, packet{raw, f.now.Add(time.Duration(f.random.IntN(2500)) * time.Millisecond), inbound})
		}
	}
}

func (f *farEnd) hear(raw []byte) {
	frame, err := wire.Parse(raw)
	if err != nil {
		f.Fatalf("we sent %s: %v", raw, err)
	}
	call := f.calls[frame.CallID]
	switch {
	case frame.Tag == wire.Request:
		if earlier, known := call.requests[frame.CSeq.Number]; known && earlier != string(raw) {
			f.Fatalf("one CSeq for two requests:\n%s\n%s", earlier, raw)
		}
		call.requests[frame.CSeq.Number] = string(raw)
		if frame.Content != nil {
			call.received[frame.Content.MessageID] = frame.Content.Body
		}
		f.post(frame.Echo.Respond(wire.StatusOf(wire.OK), f.now), true)
	case frame.CSeq.Method == wire.Message:
		call.acknowledged[frame.CSeq.Number] = call.acknowledged[frame.CSeq.Number] || frame.Status.Code == wire.OK
	case frame.Status.Code == wire.OK:
		call.rang, call.answered = true, true
		f.post(f.frame(frame.CallID, 1, wire.Ack).Encode(), true)
	default:
		call.rang = true
	}
}

// step lets half a second pass. Both sides repeat what is unanswered.
func (f *farEnd) step(ids []string) {
	f.wait(500 * time.Millisecond)
	for _, id := range ids {
		call := f.calls[id]
		if !call.rang {
			invite := f.frame(id, 1, wire.Invite)
			invite.Date = epoch
			f.post(invite.Encode(), true)
		}
		for _, message := range call.said {
			if !call.acknowledged[message.CSeq.Number] && f.random.IntN(4) == 0 {
				f.post(message.Encode(), true)
			}
		}
	}
	packets := f.inFlight
	f.inFlight = nil
	f.random.Shuffle(len(packets), func(i, j int) { packets[i], packets[j] = packets[j], packets[i] })
	for _, p := range packets {
		switch {
		case p.due.After(f.now):
			f.inFlight = append(f.inFlight, p)
		case p.inbound:
			f.raw(p.raw)
		default:
			f.hear(p.raw)
		}
	}
	for _, raw := range f.sent {
		f.post(raw, false)
	}
	f.sent = nil
}

func (f *farEnd) meddle(id string, turn int) {
	call := f.calls[id]
	switch roll := f.random.IntN(20); {
	case !f.linked && roll < 8:
		f.linked = true
		f.linkUp()
	case roll == 0:
		f.linked, f.inFlight = false, nil
		f.linkDown()
	case roll == 1:
		f.linked, f.inFlight = false, nil
		f.restart(f.now)
	case roll < 10 && call.answered:
		number := uint32(len(call.said) + 2)
		call.said = append(call.said, f.text(id, number, fmt.Sprint("caller-minami-", number), fmt.Sprint(id, "の", turn)))
	case roll < 15:
		out, _ := f.terminal.Answer(f.now, id)
		f.take(out)
	default:
		out, _ := f.terminal.Say(f.now, id, Message{Text: fmt.Sprint(id, "へ", turn)})
		f.take(out)
	}
}

func (f *farEnd) check(live *Call) {
	far := f.calls[live.ID]
	var want, got []string
	for _, message := range far.said {
		want = append(want, message.Content.Body)
	}
	written := 0
	for _, line := range f.messages(live.ID) {
		if line.Center == "" {
			got = append(got, line.Text)
			continue
		}
		written++
		if line.Delivery != Sent || far.received[line.MessageID] != line.Text {
			f.Errorf("our %q is %s, and the caller has %q", line.Text, line.Delivery, far.received[line.MessageID])
		}
	}
	if !slices.Equal(got, want) {
		f.Errorf("the chat has %q, the caller said %q", got, want)
	}
	is(f, "messages that the caller has", len(far.received), written)
	is(f, "confirmed", live.Confirmed, live.State() == Talking)
	shown, _ := json.Marshal(live)
	folded, _ := json.Marshal(f.call(live.ID))
	is(f, "the live call beside the journal's", string(shown), string(folded))
}

func TestNothingIsLostDoubledOrMisplacedOnABadNetwork(t *testing.T) {
	ids := []string{"a", "b", "c"}
	messages := 0
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			f := &farEnd{bench: newBench(t, Config{}), random: rand.New(rand.NewPCG(seed, 119)), linked: true, calls: map[string]*farCall{}}
			for _, id := range ids {
				f.calls[id] = &farCall{acknowledged: map[uint32]bool{}, received: map[string]string{}, requests: map[uint32]string{}}
			}
			for turn := range 120 {
				f.meddle(ids[f.random.IntN(len(ids))], turn)
				f.step(ids)
			}
			f.linked = true
			f.linkUp()
			for range 160 {
				f.step(ids)
			}
			is(t, "calls", len(f.terminal.Calls()), len(ids))
			for _, call := range f.terminal.Calls() {
				f.check(call)
				messages += len(f.messages(call.ID))
			}
		})
	}
	if messages < 2000 {
		t.Errorf("only %d messages were exchanged", messages)
	}
}
