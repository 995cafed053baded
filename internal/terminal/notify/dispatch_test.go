package notify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/internal/config"
	"hinomi/session"
)

// dispatchSenderRig stands in for the desk and for a webhook.
type dispatchSenderRig struct {
	mu    sync.Mutex
	call  *session.Call
	down  bool
	tries []Event
}

func newCourierRig(summaries ...string) *dispatchSenderRig {
	r := &dispatchSenderRig{call: &session.Call{ID: "a", Outcome: session.Open}}
	for _, summary := range summaries {
		r.call.Dispatches = append(r.call.Dispatches,
			session.Dispatch{At: time.Now(), Summary: summary, Receipts: []session.Receipt{{Receiver: "webhook", Delivery: session.Sending}}})
	}
	return r
}

// run is one life of the terminal.
func (r *dispatchSenderRig) run(t *testing.T, length time.Duration, change func(*config.Notify)) {
	n := notifier(func(c *config.Notify) { c.Webhook = "http://127.0.0.1:1/"; change(c) })
	for _, to := range n.receivers {
		if to.target.Load() == nil {
			continue
		}
		to.target.Load().send = func(_ context.Context, event Event) error {
			r.tries = append(r.tries, event)
			if r.down {
				return errors.New("it answered 503")
			}
			return nil
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), length)
	defer cancel()
	n.Observe(time.Now(), []*session.Call{r.call}, false)
	n.RunDispatches(ctx, func(_ string, index int, receipt session.Receipt) error {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.call = new(*r.call)
		r.call.Dispatches[index].Receipts[0] = receipt
		n.Observe(time.Now(), []*session.Call{r.call}, false)
		return nil
	})
}

func (r *dispatchSenderRig) receipts() (all string) {
	for _, dispatch := range r.call.Dispatches {
		all += fmt.Sprintf("%s(%s) ", dispatch.Receipts[0].Delivery, dispatch.Receipts[0].Fault)
	}
	return all
}

func asIs(*config.Notify) {}

func TestADispatchIsTriedAgainAcrossARestartAndItsUpdateWaitsForIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newCourierRig("first", "second")
		r.down = true
		r.run(t, 2*time.Minute, asIs)
		if got := r.receipts(); got != "sending(it answered 503) sending() " || len(r.tries) < 5 || len(r.tries) > 10 {
			t.Errorf("after %d tries: %s", len(r.tries), got)
		}
		failed := len(r.tries)
		r.down = false
		r.run(t, time.Minute, asIs)
		first, update := r.tries[failed].Handover, r.tries[len(r.tries)-1].Handover
		if r.receipts() != "sent() sent() " || len(r.tries) != failed+2 || *first != *r.tries[0].Handover || first.Update || !update.Update || update.Summary != "second" {
			t.Errorf("%s: %+v, then %+v", r.receipts(), first, update)
		}
	})
}

func TestADispatchIsGivenUpAfterAnHourOrWithoutItsReceiver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newCourierRig("first")
		r.down = true
		r.run(t, 2*time.Hour, asIs)
		if !strings.HasPrefix(r.receipts(), "failed(given up") {
			t.Error(r.receipts())
		}
		r = newCourierRig("first")
		r.run(t, time.Minute, func(c *config.Notify) { c.Events = []string{Ring} })
		if !strings.HasPrefix(r.receipts(), "failed(it is no longer") || len(r.tries) > 0 {
			t.Error(r.receipts())
		}
	})
}

func TestWithoutPersonalDataADispatchHasNoSummary(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newCourierRig("見本 一郎")
		r.run(t, time.Minute, func(c *config.Notify) { c.PersonalData = false })
		if len(r.tries) != 1 || slices.ContainsFunc(r.tries, func(e Event) bool { return strings.Contains(string(e.encoded()), "見本") }) {
			t.Errorf("%+v", r.tries)
		}
	})
}
