package acceptance

import (
	"context"
	"crypto/tls"
	"time"

	"hinomi/internal/gateway/rules"
	"hinomi/session"
	"hinomi/session/wire"
)

// Action is something that the person at the desk is asked to do.
type Action int

// The actions.
const (
	Wait Action = iota // and touch nothing
	Answer
	Decline
	TypeNumber // that the chat shows
	AskWithOptions
	Write
	Transfer
	HangUp
	CallBack
	TryTransferAndHangUp
)

// Prompt tells the person at the desk what to do next.
type Prompt struct {
	Step, Steps int
	Action      Action
	CallID      string
	Words       session.Wording
}

// Config says whom the series is played against.
type Config struct {
	Center   string
	At       wire.Point // of the invented callers
	PhotoURL string
	Patience time.Duration // with the person at the desk, for each prompt
	Prompt   func(Prompt)
}

// series is one run.
type series struct {
	Config
	ctx   context.Context
	line  *Line
	tally rules.Tally
	step  int
	cuts  int

	prompted Prompt // last
	unheeded []Prompt
}

// Run waits for a terminal and plays the series. If ctx ends first, the report has what was seen so far.
func Run(ctx context.Context, line *Line, config Config) Report {
	s := &series{Config: config, ctx: ctx, line: line}
	s.tally.Expect(allChecks()...)
	line.change(func() { line.reply = accept })
	if line.await(ctx, func(now state) bool { return now.up }) {
		s.play()
	}
	end, _ := line.state()
	rules.OfTerminal(end.log, &s.tally)
	return Report{Center: config.Center, Lines: s.tally.Lines(), Unheeded: s.unheeded, Log: end.log}
}

func (s *series) play() {
	s.note(connects, true)
	for _, step := range steps() {
		s.step++
		if s.ctx.Err() == nil {
			step(s)
		}
	}
	end, _ := s.line.state()
	s.note(encrypts, end.oldest >= tls.VersionTLS12)
	s.note(keepsLink, end.links <= 1+s.cuts && end.up)
}

// note tallies nothing once the run is interrupted, as every wait then fails.
func (s *series) note(rule rules.Rule, kept bool, frames ...rules.Frame) bool {
	return s.ctx.Err() == nil && s.tally.Note(rule, kept, frames...)
}

// accept answers a terminal's request as a gateway with nothing to object would.
func accept(request rules.Frame) []byte {
	if request.IsRequest("REFER") {
		return respond(request, wire.Accepted)
	}
	return respond(request, wire.OK)
}

// respond returns nil for anything but a request.
func respond(request rules.Frame, code int) []byte {
	if !request.IsRequest() {
		return nil
	}
	read, _ := wire.Parse(request.Raw) // a faulty one has its Echo too
	return read.Echo.Respond(wire.StatusOf(code), time.Now())
}

// heard returns the terminal's frames after one that fit.
func (s *series) heard(after rules.Frame, fits func(rules.Frame) bool) (found []rules.Frame) {
	now, _ := s.line.state()
	for _, frame := range now.log[after.Number:] {
		if frame.ByTerminal && fits(frame) {
			found = append(found, frame)
		}
	}
	return found
}

// next waits for the first of them. It returns the zero Frame if none comes in time.
func (s *series) next(after rules.Frame, within time.Duration, fits func(rules.Frame) bool) (first rules.Frame) {
	ctx, cancel := context.WithTimeout(s.ctx, within)
	defer cancel()
	if s.line.await(ctx, func(state) bool { return len(s.heard(after, fits)) > 0 }) {
		first = s.heard(after, fits)[0]
	}
	return first
}

func (s *series) pause(length time.Duration) {
	select {
	case <-s.ctx.Done():
	case <-time.After(length):
	}
}

// latest returns the last frame so far, from which to wait.
func (s *series) latest() (last rules.Frame) {
	if now, _ := s.line.state(); len(now.log) > 0 {
		last = now.log[len(now.log)-1]
	}
	return last
}
