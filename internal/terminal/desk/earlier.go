package desk

import (
	"context"
	"maps"
	"slices"
	"time"

	"hinomi/session"
)

// recall looks in the journal, once and off the loop, for a caller's earlier calls.
func (d *Desk) recall(call *session.Call) {
	if _, asked := d.recalled[call.ID]; asked || call.CallerKey() == "" {
		return
	}
	d.recalled[call.ID] = struct{}{}
	d.lookUp(func(ctx context.Context) {
		// What cannot be read is only left out: it is background, and the call goes on without it.
		if calls, _ := d.journal.Earlier(ctx, call); len(calls) > 0 {
			d.post(func(time.Time) {
				stored := map[string][]*session.Call{call.ID: calls}
				maps.Copy(stored, d.state.stored)
				maps.DeleteFunc(stored, func(id string, _ []*session.Call) bool { return d.Snapshot().Call(id) == nil })
				d.edit().stored = stored
			})
		}
	})
}

// Earlier returns up to ten calls that the same caller made in the 24 hours before call, oldest first.
func (s *Snapshot) Earlier(call *session.Call) []*session.Call {
	isBetterHere := func(stored *session.Call) bool { // a call that only rang here may have been answered at another desk
		here := s.Call(stored.ID)
		return here != nil && (!here.AnsweredAt.IsZero() || stored.AnsweredAt.IsZero())
	}
	earlier := slices.DeleteFunc(slices.Clone(s.stored[call.ID]), isBetterHere)
	for _, other := range s.Calls {
		if other.ID == call.ID {
			break
		}
		if slices.ContainsFunc(earlier, func(stored *session.Call) bool { return stored.ID == other.ID }) {
			continue
		}
		if key := call.CallerKey(); key != "" && key == other.CallerKey() && call.RangAt.Sub(other.RangAt) < 24*time.Hour {
			earlier = append(earlier, other)
		}
	}
	slices.SortStableFunc(earlier, func(a, b *session.Call) int { return a.RangAt.Compare(b.RangAt) })
	return earlier[max(0, len(earlier)-10):]
}
