// Package gateway is a NET119 gateway for drills and tests. It is not a public emergency service.
package gateway

import (
	"encoding/json"
	"slices"
	"sync"

	"hinomi/session/wire"
)

const host = "drill.invalid"

// Callee relays between a Caller and the desk of one center (4.4.1).
type Callee struct {
	hop      wire.Hop
	token    string
	toCaller func(frame []byte)

	mu         sync.Mutex
	desk       *deskLink
	unanswered []forwarded // sent again to a desk that comes back (4.4.2)
}

type forwarded struct {
	callID string
	cseq   wire.CSeq
	frame  []byte
}

// NewCallee returns a Callee that lets in a desk whose URL has ?token=token.
// toCaller gets the desk's frames, and may call Deliver.
func NewCallee(center, token string, toCaller func(frame []byte)) *Callee {
	return &Callee{hop: wire.Hop{Host: host, Destination: "/queue/" + center + ".callee", Organization: "drill"}, token: token, toCaller: toCaller}
}

// Deliver takes a frame from the Caller.
func (c *Callee) Deliver(raw []byte) {
	frame, relayed := c.relay(raw)
	if relayed == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if frame.Tag == wire.Request && frame.CSeq.Method != wire.Ack {
		c.unanswered = append(c.unanswered, forwarded{frame.CallID, frame.CSeq, relayed})
	}
	if c.desk != nil {
		c.desk.send(relayed)
	}
}

func (c *Callee) fromDesk(raw []byte) {
	frame, relayed := c.relay(raw)
	if relayed == nil {
		return
	}
	if frame.Status.Code >= wire.OK {
		c.mu.Lock()
		c.unanswered = slices.DeleteFunc(c.unanswered, func(f forwarded) bool { return f.callID == frame.CallID && f.cseq == frame.CSeq })
		c.mu.Unlock()
	}
	c.toCaller(relayed)
}

// attach makes link the desk, in place of any other.
func (c *Callee) attach(link *deskLink) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.desk != nil {
		c.desk.close()
	}
	c.desk = link
	for _, request := range c.unanswered {
		link.send(request.frame)
	}
}

// relay adds our hop to a request's Via and takes it off a response's (8.12), leaving all else as
// it is. It returns nil for what cannot be read.
func (c *Callee) relay(raw []byte) (wire.Frame, []byte) {
	frame, err := wire.Parse(raw)
	var envelope [2]json.RawMessage
	var fields map[string]json.RawMessage
	var via []json.RawMessage
	if err != nil || json.Unmarshal(raw, &envelope) != nil || json.Unmarshal(envelope[1], &fields) != nil ||
		json.Unmarshal(frame.Echo.Via, &via) != nil {
		return frame, nil
	}
	if frame.Tag == wire.Response {
		via = via[:max(0, len(via)-1)]
	} else {
		via = append(via, encode(c.hop))
	}
	fields["Via"] = encode(via)
	envelope[1] = encode(fields)
	return frame, encode(envelope)
}

// encode is for values that were just decoded, and so cannot fail.
func encode[T any](value T) json.RawMessage {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return encoded
}
