package gateway

import (
	"encoding/json"
	"io"
	"slices"
	"strings"
	"time"

	"hinomi/session/wire"
)

const (
	relaySuffix = ".relay"
	maxHops     = 16

	// TS-1022 has no codes for these, and otherwise follows SIP's (11).
	loopDetected = 482
	tooManyHops  = 483
)

// Relay passes frames between operators (4.2). It keeps nothing from one frame to the next, as Via holds
// the way back (8.12). It belongs to no loop, and is as safe for concurrent use as Send and Log are.
type Relay struct {
	Name    string
	Host    string   // in Via
	Centers []string // that it can reach
	// Send takes a frame for a queue. host is "" but for a response.
	Send func(host, queue string, frame []byte)
	Log  io.Writer // may be nil
}

// RelayQueue returns the queue of the relay with this name.
func RelayQueue(name string) string { return queuePrefix + name + relaySuffix }

// QueuesOf returns the queues of a center's Caller and Callee.
func QueuesOf(center string) []string { return []string{callerQueue(center), calleeQueue(center)} }

// Deliver takes a frame from the relay's own queue, or from a center's queue that it serves in the center's place.
func (r *Relay) Deliver(queue string, raw []byte) {
	m, fault := parse(raw)
	writeLog(r.Log, time.Now(), RelayQueue(r.Name), "<-", m.via.last().Destination, raw)
	switch {
	case m.fields == nil || m.Tag == wire.Request && m.CSeq.Method == "":
		r.sendBack(m.via, m.fault(fault, time.Now()))
	case m.Tag == wire.Response || m.Tag == pongTag:
		r.passBack(m)
	case m.Tag == wire.Request || m.Tag == wire.Ping:
		r.forward(queue, m)
	}
}

func (r *Relay) hop() wire.Hop {
	return wire.Hop{Host: r.Host, Destination: RelayQueue(r.Name), Organization: organization}
}

// passBack drops a response whose last hop is not ours, as nobody there has asked through us.
func (r *Relay) passBack(response message) {
	if response.via.last().Hop == r.hop() {
		via := response.via.withoutLast()
		r.sendBack(via, response.along(via))
	}
}

func (r *Relay) forward(queue string, request message) {
	if queue == RelayQueue(r.Name) {
		queue = request.target()
	}
	isOurs := func(passed hop) bool { return passed.Hop == r.hop() }
	switch {
	case slices.ContainsFunc(request.via.hops(), isOurs):
		r.refuse(request, wire.Status{Code: loopDetected, Reason: "Loop Detected"})
	case len(request.via) >= maxHops:
		r.refuse(request, wire.Status{Code: tooManyHops, Reason: "Too Many Hops"})
	case !slices.Contains(r.Centers, CenterOf(queue)):
		r.refuse(request, wire.Status{Code: wire.NotFound, Reason: "Not Found (the relay " + r.Name + " does not know this center)"})
	default:
		r.send("", queue, request.along(request.via.with(hop{Hop: r.hop()})))
	}
}

func (r *Relay) refuse(request message, status wire.Status) {
	switch {
	case request.Tag == wire.Ping:
		r.sendBack(request.via, pong(r.Name+relaySuffix, false, request.via, time.Now()))
	case request.CSeq.Method != wire.Ack:
		r.sendBack(request.via, request.Echo.Respond(status, time.Now()))
	}
}

func (r *Relay) sendBack(via route, frame []byte) {
	if last := via.last(); last.Destination != "" && frame != nil {
		r.send(last.Host, asQueue(last.Destination), frame)
	}
}

func (r *Relay) send(host, queue string, frame []byte) {
	writeLog(r.Log, time.Now(), RelayQueue(r.Name), "->", queue, frame)
	r.Send(host, queue, frame)
}

// target returns the queue that a request is for, or "". To alone does not tell, as the specification's
// examples swap it with From. So what a Callee has sent goes to a Caller, and all else to a Callee.
func (m message) target() string {
	if m.Tag == wire.Ping {
		var destination string
		_ = json.Unmarshal(m.fields["Destination"], &destination) // without one it is for no center
		return asQueue(destination)
	}
	wanted := ".callee"
	if strings.HasSuffix(m.via.withoutRelays().last().Destination, ".callee") {
		wanted = ".caller"
	}
	for _, uri := range []string{m.To, m.From} {
		_, name, _ := strings.Cut(uri, "@")
		if strings.HasSuffix(name, wanted) {
			return asQueue(name)
		}
	}
	return ""
}
