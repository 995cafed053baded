// Package stats counts recorded calls.
package stats

import (
	"iter"
	"slices"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// Durations are in rising order.
type Durations []time.Duration

// Within counts those of at most limit.
func (d Durations) Within(limit time.Duration) int {
	count, _ := slices.BinarySearch(d, limit+1)
	return count
}

// Percentile returns the shortest duration that percent of them do not exceed, or 0 if there are none.
func (d Durations) Percentile(percent int) time.Duration {
	if len(d) == 0 {
		return 0
	}
	return d[max(0, (len(d)*percent+99)/100-1)]
}

// Counts are the figures for one class of call.
type Counts struct {
	Calls                         int
	ByKind                        map[wire.Service]int
	ByOutcome                     map[session.Outcome]int
	ByHour                        [24]int // JST
	ToAnswer, ToPlace, ToDispatch Durations
	// Offered counts the calls that rang and have stopped ringing. One that nobody answered was not answered in time.
	Offered                       int
	TransferredOut, TransferredIn int
}

// AnsweredWithin returns the percentage of offered calls that were answered within limit.
func (c *Counts) AnsweredWithin(limit time.Duration) (percent float64, known bool) {
	return 100 * float64(c.ToAnswer.Within(limit)) / float64(max(1, c.Offered)), c.Offered > 0
}

// Stats has Counts for every class, which are never added together.
type Stats map[session.Class]*Counts

// Gather counts calls.
func Gather(calls iter.Seq2[storage.Summary, error]) (Stats, error) {
	all := Stats{}
	for _, class := range session.Classes() {
		all[class] = &Counts{ByKind: map[wire.Service]int{}, ByOutcome: map[session.Outcome]int{}}
	}
	for call, err := range calls {
		if err != nil {
			return nil, err
		}
		if counts := all[call.Class]; counts != nil { // a call that cannot be read has no class
			counts.add(call)
		}
	}
	for _, counts := range all {
		slices.Sort(counts.ToAnswer)
		slices.Sort(counts.ToPlace)
		slices.Sort(counts.ToDispatch)
	}
	return all, nil
}

func (c *Counts) add(call storage.Summary) {
	c.Calls++
	c.ByKind[call.Kind]++
	c.ByOutcome[call.Outcome]++
	c.ByHour[call.RangAt.In(wire.JST()).Hour()]++
	if call.Kind == wire.Returning && call.AnsweredAt.Equal(call.RangAt) { // we dialled it, so it has no times to count
		return
	}
	answered := !call.AnsweredAt.IsZero()
	if answered {
		c.ToAnswer = append(c.ToAnswer, max(0, call.AnsweredAt.Sub(call.RangAt)))
	}
	if answered || !slices.Contains([]session.Outcome{session.Open, session.Busy, session.Refused}, call.Outcome) {
		c.Offered++
	}
	if !call.PlacedAt.IsZero() {
		c.ToPlace = append(c.ToPlace, max(0, call.PlacedAt.Sub(call.RangAt)))
	}
	if !call.DispatchedAt.IsZero() {
		c.ToDispatch = append(c.ToDispatch, max(0, call.DispatchedAt.Sub(call.RangAt)))
	}
	if call.TransferredOut {
		c.TransferredOut++
	}
	if call.TransferredIn {
		c.TransferredIn++
	}
}
