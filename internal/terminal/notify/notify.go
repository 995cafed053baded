// Package notify tells other systems of calls. Each receiver has its own queue and goroutine, so
// a slow or dead one delays nothing.
package notify

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"hinomi/internal/config"
)

const (
	queueLength = 1000
	patience    = 5 * time.Second // for one try
	retryDelay  = 2 * time.Second
	lastWords   = time.Second // for what is still queued at the end
)

var errFull = errors.New("its queue is full")

// Status is how a receiver is doing.
type Status struct {
	Name                   string // "syslog", "webhook" or "command"
	Sent, Waiting, GivenUp int
	Fault                  string // of the last try
}

type receiver struct {
	events []string
	tries  int // 0 for no limit
	send   func(context.Context, Event) error
	queue  chan Event

	mu     sync.Mutex
	status Status
}

// Notifier is safe for concurrent use, but for Observe.
type Notifier struct {
	receivers       []*receiver
	dispatchSenders []*dispatchSender
	watcher
}

// New returns a notifier for the receivers that settings name, which may be none. head gives the journal's.
func New(settings *config.Config, head func(context.Context) (string, error)) *Notifier {
	n, own := &Notifier{watcher: watcher{center: settings.Center, personal: settings.Notify.PersonalData}}, settings.Notify
	add := func(name string, events []string, tries int, send func(context.Context, Event) error) {
		n.receivers = append(
			n.receivers,
			&receiver{events: events, tries: tries, send: send, queue: make(chan Event, queueLength), status: Status{Name: name}},
		)
	}
	if own.Syslog != "" {
		add("syslog", []string{End}, 0, syslog{own.Syslog, head}.send)
	}
	if own.Webhook != "" {
		add("webhook", own.Events, 3, webhook(own.Webhook))
	}
	if len(own.Command) > 0 {
		add("command", own.Events, 1, command(own.Command)) // it may have acted before it failed
	}
	for _, name := range []string{"webhook", "command"} {
		n.dispatchSenders = append(n.dispatchSenders, &dispatchSender{name: name, to: n.dispatchReceiver(name), wake: make(chan struct{}, 1)})
	}
	return n
}

// Test sends each receiver an event of that name.
func (n *Notifier) Test(now time.Time) { n.tell(n.event(Test, now)) }

func (n *Notifier) tell(event Event) {
	for _, r := range n.receivers {
		if event.Event != Test && !slices.Contains(r.events, event.Event) {
			continue
		}
		r.note(func(s *Status) {
			select {
			case r.queue <- event:
				s.Waiting++
			default:
				s.GivenUp, s.Fault = s.GivenUp+1, errFull.Error()
			}
		})
	}
}

// Statuses returns one for each receiver.
func (n *Notifier) Statuses() (all []Status) {
	for _, r := range n.receivers {
		r.note(func(s *Status) { all = append(all, *s) })
	}
	return all
}

func (r *receiver) note(change func(*Status)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.status)
}

// Run delivers until ctx ends, and for a moment longer if anything is left.
func (n *Notifier) Run(ctx context.Context) {
	sending, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(lastWords, stop) })()
	var workers sync.WaitGroup
	for _, r := range n.receivers {
		workers.Go(func() {
			for sending.Err() == nil && (ctx.Err() == nil || len(r.queue) > 0) {
				select {
				case event := <-r.queue:
					r.deliver(sending, event)
				case <-ctx.Done():
				}
			}
		})
	}
	workers.Wait()
}

func (r *receiver) try(ctx context.Context, event Event) error {
	bounded, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := r.send(bounded, event)
	if err != nil && errors.Is(bounded.Err(), context.DeadlineExceeded) {
		return errors.New("no answer within 5 s")
	}
	return err
}

func (r *receiver) deliver(ctx context.Context, event Event) {
	for try := 1; ; try++ {
		err := r.try(ctx, event)
		last := try == r.tries || event.Event == Test
		r.note(func(s *Status) {
			switch {
			case err == nil:
				s.Sent++
				s.Waiting--
				s.Fault = ""
			case last:
				s.GivenUp++
				s.Waiting--
				s.Fault = err.Error()
			default:
				s.Fault = err.Error()
			}
		})
		if err == nil || last {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(retryDelay):
		}
	}
}
