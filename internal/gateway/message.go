package gateway

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"hinomi/session/wire"
)

// route is a Via, with each entry as it was written.
type route []json.RawMessage

// hop is an entry of Via. A Callee notes in its own which desk a response is for (8.12.4).
type hop struct {
	wire.Hop
	Desk int `json:"x-desk,omitempty"`
}

func (r route) last() (last hop) {
	if len(r) > 0 {
		_ = json.Unmarshal(r[len(r)-1], &last) // an entry that cannot be read leads nowhere
	}
	return last
}

func (r route) hops() (hops []hop) {
	for i := range r {
		hops = append(hops, r[:i+1].last())
	}
	return hops
}

func (r route) withoutRelays() route {
	return slices.DeleteFunc(slices.Clone(r), func(entry json.RawMessage) bool {
		return strings.HasSuffix(route{entry}.last().Destination, relaySuffix)
	})
}

func (r route) with(next hop) route { return append(slices.Clip(r), encode(next)) }
func (r route) withoutLast() route  { return r[:max(0, len(r)-1)] }

// message is a frame that can be passed on with all the fields that we do not know.
type message struct {
	wire.Frame
	via    route
	fields map[string]json.RawMessage
}

// parse fills in fields for any well-formed frame, even one that it cannot make sense of.
func parse(raw []byte) (m message, err error) {
	m.Frame, err = wire.Parse(raw)
	_ = json.Unmarshal(m.Echo.Via, &m.via) // without one, it can still be passed on
	if len(raw) > wire.MaxFrame {
		return m, err
	}
	var envelope [2]json.RawMessage
	malformed := json.Unmarshal(raw, &envelope)
	if malformed == nil {
		malformed = json.Unmarshal(envelope[1], &m.fields)
	}
	return m, cmp.Or(err, malformed)
}

const pongTag wire.Tag = "pong"

// pong encodes the answer to a ping (6.4).
func pong(by string, available bool, via route, now time.Time) []byte {
	status := "unavailable"
	if available {
		status = "available"
	}
	return encode([2]json.RawMessage{encode(pongTag), encode(struct {
		By           string `json:"Responded-By"`
		Status, Date string
		Via          route
	}{by, status, wire.FormatDate(now), via})})
}

// along encodes the message with another Via.
func (m message) along(via route) []byte {
	m.fields["Via"] = encode(append(route{}, via...))
	return encode([2]json.RawMessage{encode(m.Tag), encode(m.fields)})
}

// fault returns the 400 for a request that could not be read, or nil if it cannot be answered (11.3.1).
func (m message) fault(err error, now time.Time) []byte {
	if m.Tag != wire.Request || m.CSeq.Method == wire.Ack {
		return nil
	}
	return m.Echo.Respond(wire.Status{Code: wire.BadRequest, Reason: "Bad Request (" + err.Error() + ")"}, now)
}

// encode is for values that were just decoded or are our own, and so cannot fail.
func encode[T any](value T) json.RawMessage {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return encoded
}
