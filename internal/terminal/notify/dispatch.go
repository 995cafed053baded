package notify

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"hinomi/session"
)

const (
	maxDispatchDelay = 30 * time.Second // between two tries
	// After this long a dispatch is given up, lest a system that comes back sends a crew to a call that is long over.
	dispatchPatience = time.Hour
)

// Handover is what a dispatch event adds. It is a released format.
type Handover struct {
	ID       string          `json:"id"`     // the same in every try, so that a receiver can drop a repeat
	Number   int             `json:"number"` // 1 sends the crew, and the rest are updates
	Update   bool            `json:"update"`
	Operator string          `json:"operator,omitempty"`
	Urgency  session.Urgency `json:"urgency"`
	Summary  string          `json:"summary,omitempty"`
}

// SetReceipt records how a call's dispatch with this index stands. It returns once Observe has seen that.
type SetReceipt func(callID string, index int, receipt session.Receipt) error

// dispatchSender takes dispatches to one receiver. It keeps no queue: what is owed is read from the calls, and so outlasts a restart.
type dispatchSender struct {
	name string
	to   *receiver
	wake chan struct{}

	mu   sync.Mutex
	owed []Event // of each call, the oldest
}

// retry is when a dispatch is tried next, and how long it was put off.
type retry struct {
	at    time.Time
	delay time.Duration
}

// DispatchReceivers names the systems that are told of a dispatch.
func (n *Notifier) DispatchReceivers() (names []string) {
	for _, c := range n.dispatchSenders {
		if c.to.takes(Dispatch) {
			names = append(names, c.name)
		}
	}
	return names
}

// owedTo returns, for each call, the oldest dispatch that a receiver still lacks. So an update never overtakes what it updates.
func (w *watcher) owedTo(name string, calls []*session.Call, counts callCounts) (owed []Event) {
	lacks := func(r session.Receipt) bool { return r.Receiver == name && r.Delivery == session.Sending }
	for _, call := range calls {
		index := slices.IndexFunc(call.Dispatches, func(d session.Dispatch) bool { return slices.ContainsFunc(d.Receipts, lacks) })
		if index < 0 {
			continue
		}
		dispatch := call.Dispatches[index]
		event := w.event(Dispatch, dispatch.At)
		event.Ringing = counts[session.Ringing]
		event.Open = counts[session.Talking]
		event.Call = w.describe(call)
		event.Handover = &Handover{
			ID:       fmt.Sprint(call.ID, "/", dispatch.At.UnixMilli(), "/", index+1),
			Number:   index + 1,
			Update:   index > 0,
			Operator: dispatch.Operator,
		}
		event.Handover.Urgency, _ = call.Urgency()
		if w.desk.Load().personal {
			event.Handover.Summary = dispatch.Summary
		}
		owed = append(owed, event)
	}
	return owed
}

func (c *dispatchSender) owe(events []Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.owed = events
	if len(events) > 0 {
		select {
		case c.wake <- struct{}{}:
		default:
		}
	}
}

func (c *dispatchSender) owing() []Event {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.owed
}

// RunDispatches delivers dispatches until ctx ends.
func (n *Notifier) RunDispatches(ctx context.Context, set SetReceipt) {
	var workers sync.WaitGroup
	for _, c := range n.dispatchSenders {
		workers.Go(func() { c.run(ctx, set) })
	}
	workers.Wait()
}

func (c *dispatchSender) run(ctx context.Context, set SetReceipt) {
	retries := map[string]retry{} // by Handover.ID
	for ctx.Err() == nil {
		owed := c.owing()
		if len(owed) == 0 {
			clear(retries)
		}
		var due <-chan time.Time
		if len(owed) > 0 {
			next := slices.MinFunc(owed, func(a, b Event) int { return retries[a.Handover.ID].at.Compare(retries[b.Handover.ID].at) })
			last := retries[next.Handover.ID]
			if !time.Now().Before(last.at) {
				receipt := c.try(ctx, next)
				delay := min(max(retryDelay, 2*last.delay), maxDispatchDelay)
				retries[next.Handover.ID] = retry{time.Now().Add(delay), delay}
				if ctx.Err() == nil {
					_ = set(next.Call.CallID, next.Handover.Number-1, receipt) // if the desk has stopped, it is tried again after the restart
				}
				continue
			}
			due = time.After(time.Until(last.at))
		}
		select {
		case <-ctx.Done():
		case <-c.wake:
		case <-due:
		}
	}
}

func (c *dispatchSender) try(ctx context.Context, event Event) session.Receipt {
	switch {
	case !c.to.takes(Dispatch):
		return session.Receipt{Receiver: c.name, Delivery: session.Failed, Fault: errRemoved.Error()}
	case time.Since(event.At) > dispatchPatience:
		return session.Receipt{Receiver: c.name, Delivery: session.Failed, Fault: "given up after an hour"}
	}
	if err := c.to.try(ctx, event); err != nil {
		return session.Receipt{Receiver: c.name, Delivery: session.Sending, Fault: err.Error()}
	}
	c.to.note(func(s *Status) { s.Sent, s.Fault = s.Sent+1, "" })
	return session.Receipt{Receiver: c.name, Delivery: session.Sent}
}
