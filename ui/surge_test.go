package ui

import "testing"

func TestOnlyASurgeOfNewCallsSlowsTheFrames(t *testing.T) {
	meter := surgeMeter{calls: 30}
	for _, frame := range []struct {
		calls int
		rests bool
	}{{30, false}, {31, false}, {34, false}, {50, true}, {200, true}, {200, false}, {201, false}, {20, false}} {
		if rest := meter.restAfter(frame.calls); rest > 0 != frame.rests {
			t.Errorf("with %d calls it rests for %v", frame.calls, rest)
		}
	}
}
