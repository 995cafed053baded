// Package notify tells other systems of calls. Each receiver has its own queue and goroutine, so
// a slow or dead one delays nothing.
package notify

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
)

const (
	queueLength = 1000
	patience    = 5 * time.Second // for one try
	retryDelay  = 2 * time.Second
	lastWords   = time.Second // for what is still queued at the end
)

var (
	errFull    = phrase.New("its queue is full")
	errRemoved = phrase.New("it is no longer in the settings")
)

// Status is how a receiver is doing.
type Status struct {
	Name                   string // "syslog", "webhook" or "command"
	Sent, Waiting, GivenUp int
	Fault                  string // of the last try
}

// receiver has its queue whether or not the settings name it, so that a change of address loses nothing that waits.
type receiver struct {
	tries  int // 0 for no limit
	queue  chan Event
	target atomic.Pointer[target] // nil while the settings name none

	mu     sync.Mutex
	status Status
}

// target is where a receiver's events go, and which do.
type target struct {
	events []string
	send   func(context.Context, Event) error
}

func (r *receiver) takes(event string) bool {
	to := r.target.Load()
	return to != nil && (event == Test || slices.Contains(to.events, event))
}

// Notifier is safe for concurrent use, but for Observe.
type Notifier struct {
	head            func(context.Context) (string, error)
	receivers       []*receiver // the syslog, the webhook and the command
	dispatchSenders []*dispatchSender
	watcher
}

// New returns a notifier for the receivers that settings name, which may be none. head gives the journal's.
func New(settings *config.Config, head func(context.Context) (string, error)) *Notifier {
	newReceiver := func(name string, tries int) *receiver {
		return &receiver{tries: tries, queue: make(chan Event, queueLength), status: Status{Name: name}}
	}
	n := &Notifier{head: head, receivers: []*receiver{
		newReceiver("syslog", 0),
		newReceiver("webhook", 3),
		newReceiver("command", 1), // it may have acted before it failed
	}}
	for _, r := range n.receivers[1:] {
		n.dispatchSenders = append(n.dispatchSenders, &dispatchSender{name: r.status.Name, to: r, wake: make(chan struct{}, 1)})
	}
	n.Configure(settings)
	return n
}

// Configure takes up new settings. What is waiting goes to the new addresses.
func (n *Notifier) Configure(settings *config.Config) {
	own := settings.Notify
	n.desk.Store(&deskFacts{settings.Center, own.PersonalData})
	targets := make([]*target, len(n.receivers))
	if own.Syslog != "" {
		targets[0] = &target{[]string{End}, syslog{own.Syslog, n.head}.send}
	}
	if own.Webhook != "" {
		targets[1] = &target{own.Events, webhook(own.Webhook)}
	}
	if len(own.Command) > 0 {
		targets[2] = &target{own.Events, command(own.Command)}
	}
	for i, r := range n.receivers {
		r.target.Store(targets[i])
	}
}

// Test sends each receiver an event of that name.
func (n *Notifier) Test(now time.Time) { n.tell(n.event(Test, now)) }

func (n *Notifier) tell(event Event) {
	for _, r := range n.receivers {
		if !r.takes(event.Event) {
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

// Statuses returns one for each receiver that the settings name.
func (n *Notifier) Statuses() (all []Status) {
	for _, r := range n.receivers {
		if r.target.Load() != nil {
			r.note(func(s *Status) { all = append(all, *s) })
		}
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
	to := r.target.Load()
	if to == nil {
		return errRemoved
	}
	bounded, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := to.send(bounded, event)
	if err != nil && errors.Is(bounded.Err(), context.DeadlineExceeded) {
		return phrase.New("no answer within 5 s")
	}
	return err
}

func (r *receiver) deliver(ctx context.Context, event Event) {
	for try := 1; ; try++ {
		err := r.try(ctx, event)
		last := try == r.tries || event.Event == Test || errors.Is(err, errRemoved)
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
