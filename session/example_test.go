package session_test

import (
	"fmt"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// A terminal rings, is answered, and is rebuilt from its events.
func Example() {
	now := time.Date(2026, 4, 1, 9, 0, 0, 0, wire.JST())
	terminal := session.New(session.Config{Center: "mihon", Host: "desk1", Instance: "a"})
	terminal.LinkUp(now)

	rang := terminal.Receive(now, []byte(`["request",{"CSeq":"1 INVITE","Call-ID":"c1","Request-Service":"fire"}]`))
	answered, _ := terminal.Answer(now.Add(3*time.Second), "c1")
	for _, raw := range append(rang.Frames, answered.Frames...) { // a real desk commits the events first
		response, _ := wire.Parse(raw)
		fmt.Println(response.Status)
	}

	call, _ := session.Fold(append(rang.Events, answered.Events...))
	fmt.Println(call.Kind(), call.Outcome, call.AnsweredAt.Sub(call.RangAt))
	// Output:
	// 180 Ringing
	// 200 OK
	// fire open 3s
}
