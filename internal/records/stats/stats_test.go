package stats

import (
	"testing"
	"time"

	"hinomi/session"
	"hinomi/storage"
)

func TestMissedCallsCountAgainstTheShareAndTestsAreApart(t *testing.T) {
	rang := time.Date(2026, 1, 1, 15, 30, 0, 0, time.UTC)
	call := func(class session.Class, outcome session.Outcome, wait time.Duration) storage.Summary {
		summary := storage.Summary{Class: class, Outcome: outcome, RangAt: rang}
		if wait > 0 {
			summary.AnsweredAt = rang.Add(wait)
		}
		return summary
	}
	all, _ := Gather(func(yield func(storage.Summary, error) bool) {
		for _, summary := range []storage.Summary{
			call(session.Real, session.Completed, 21*time.Second), call(session.Real, session.Completed, 15*time.Second), call(session.Real, session.Open, 15001*time.Millisecond),
			call(session.Real, session.Missed, 0), call(session.Real, session.Busy, 0), call(session.Real, session.Open, 0), call(session.Test, session.Completed, time.Second),
		} {
			yield(summary, nil)
		}
	})
	counts := all[session.Real]
	within15, _ := counts.AnsweredWithin(15 * time.Second)
	within20, _ := counts.AnsweredWithin(20 * time.Second)
	if within15 != 25 || within20 != 50 || counts.ByHour[0] != 6 || counts.ToAnswer.Percentile(50) != 15001*time.Millisecond || all[session.Test].Calls != 1 {
		t.Errorf("%v, %v, %+v", within15, within20, counts)
	}
	if _, known := all[session.Drill].AnsweredWithin(time.Hour); known {
		t.Error("a share of no calls")
	}
}
