package ui

import "time"

const (
	// So many new calls in one frame are a surge.
	surgeCalls = 4
	surgeRest  = 150 * time.Millisecond
)

// surgeMeter slows the frames while calls pour in. Drawing the queue and the map again for every few
// calls would take the cores from their commits, for which each caller's 180 waits. Keys are not slowed.
type surgeMeter struct{ calls int }

// restAfter returns how long to wait after a frame that shows so many calls.
func (s *surgeMeter) restAfter(calls int) time.Duration {
	added := calls - s.calls
	s.calls = calls
	if added < surgeCalls {
		return 0
	}
	return surgeRest
}
