package server

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
	"hinomi/internal/text/textfold"
)

const (
	refreshInterval = time.Second // within which another hub's revocation is known here
	eraseInterval   = 24 * time.Hour
	requestLimit    = 4 * time.Second
	formingTime     = 15 * time.Second // within which a cluster that is not ready is nothing to report
	longestName     = 40
)

// steward answers the desks' questions, and erases what they have erased.
type steward struct {
	options  Options
	identity identity
	place    place
	expel    func(key string) // closes a desk's connections
	hubsDown func() int       // of the cluster's other two
	ready    chan struct{}
	erase    chan struct{}

	store atomic.Pointer[store] // nil until the first is open

	mu       sync.Mutex
	center   hub.Center
	revision uint64
}

func newSteward(options Options, id identity) *steward {
	if options.Report == nil {
		options.Report = func(error) {}
	}
	return &steward{
		options: options, identity: id, expel: func(string) {}, hubsDown: func() int { return 0 },
		ready: make(chan struct{}), erase: make(chan struct{}, 1),
	}
}

// run starts afresh after any fault, until ctx ends. A fault is reported once, however often it comes again.
func (s *steward) run(ctx context.Context) {
	announce := sync.OnceFunc(func() { close(s.ready) })
	reported, quietUntil := "", time.Now().Add(formingTime)
	for {
		err := s.serve(ctx, func() {
			reported = ""
			announce()
		})
		if ctx.Err() != nil {
			return
		}
		if down := s.hubsDown(); down > 0 {
			err = phrase.Errorf("%d of the other two hubs cannot be reached; check --peers, and that all three have the same identity.pem", down)
		}
		if err.Error() != reported && (s.options.Cluster == "" || time.Now().After(quietUntil)) {
			reported = err.Error()
			s.options.Report(phrase.Errorf("the hub is not ready, and keeps trying: %w", err))
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(refreshInterval / 2):
		}
	}
}

func (s *steward) serve(ctx context.Context, ready func()) error {
	connection, err := s.place.dial(s.identity)
	if err != nil {
		return err
	}
	defer connection.Close()
	if err := s.prepare(ctx, connection); err != nil {
		return err
	}
	var eraser sync.WaitGroup
	defer eraser.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	for subject, answer := range map[string]func(context.Context, *nats.Msg) (hub.Answer, error){hub.JoinSubject: s.admit, hub.AskSubject("*"): s.answer} {
		_, err := connection.QueueSubscribe(subject, "stewards", func(message *nats.Msg) {
			go func() { // so that one slow question holds up no other
				bounded, cancel := context.WithTimeout(ctx, requestLimit)
				defer cancel()
				reply, fault := answer(bounded, message)
				hub.Respond(message, reply, fault)
			}()
		})
		if err != nil {
			return err
		}
	}
	if err := connection.Flush(); err != nil {
		return err
	}
	ready()
	eraser.Go(func() { s.keepErasing(ctx) })
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(refreshInterval):
		}
		if err := s.refresh(ctx); err != nil {
			return err
		}
	}
}

// prepare opens the store, and adds this hub's addresses to the center's.
func (s *steward) prepare(ctx context.Context, connection *nats.Conn) error {
	bounded, cancel := context.WithTimeout(ctx, requestLimit)
	defer cancel()
	replicas := cmp.Or(s.options.Replicas, 1)
	if s.options.Cluster != "" {
		replicas = 3
	}
	opened, err := createStore(bounded, connection, replicas, s.options.MaxBytes)
	if err == nil {
		err = opened.loadBackup(ctx, s.options.Data)
	}
	if err != nil {
		return err
	}
	s.store.Store(&opened)
	return s.update(ctx, func(l *ledger) error {
		if s.options.Cluster == "" {
			l.Addresses = nil
		}
		l.Addresses = slices.Compact(slices.Sorted(slices.Values(slices.Concat(l.Addresses, s.place.Desks.Addresses))))
		return nil
	})
}

func (s *steward) refresh(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, requestLimit)
	defer cancel()
	l, revision, err := s.store.Load().read(ctx)
	if err == nil {
		s.learn(l.Center, revision)
	}
	return err
}

func (s *steward) update(ctx context.Context, change func(*ledger) error) error {
	ctx, cancel := context.WithTimeout(ctx, requestLimit)
	defer cancel()
	l, revision, err := s.store.Load().update(ctx, change)
	if err == nil {
		s.learn(l.Center, revision)
	}
	return err
}

// learn ignores what a replica that lags has said.
func (s *steward) learn(center hub.Center, revision uint64) {
	s.mu.Lock()
	isNews := revision > s.revision
	if isNews {
		s.center, s.revision = center, revision
	}
	s.mu.Unlock()
	for _, member := range center.Members {
		if isNews && member.Revoked {
			s.expel(member.Key)
		}
	}
}

func (s *steward) known() hub.Center {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.center
}

// member reads the ledger again for a desk that it does not know, which may have just joined at another hub.
func (s *steward) member(id string) hub.Member {
	center := s.known()
	if center.Member(id).ID == "" && s.store.Load() != nil {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = s.refresh(ctx) // the desk will try again
		center = s.known()
	}
	return center.Member(id)
}

// admit lets the same desk use its invitation again, as the first answer may have been lost.
func (s *steward) admit(ctx context.Context, message *nats.Msg) (hub.Answer, error) {
	var application hub.Application
	if json.Unmarshal(message.Data, &application) != nil || !nkeys.IsValidPublicUserKey(application.Key) {
		return hub.Answer{}, phrase.New("this invitation is cut short or mistyped")
	}
	token, id, now := hub.Token(application.Token), hub.DeskID(application.Key), time.Now()
	if err := s.identity.checkToken(token, now); err != nil {
		return hub.Answer{}, err
	}
	err := s.update(ctx, func(l *ledger) error {
		l.Used = slices.DeleteFunc(l.Used, func(used usedInvitation) bool { return now.Sub(used.Expiry) > 24*time.Hour })
		index := slices.IndexFunc(l.Used, func(used usedInvitation) bool { return used.ID == token.ID() })
		switch {
		case index >= 0 && l.Used[index].By == id:
			return nil
		case index >= 0, l.Member(id).ID != "":
			return phrase.New("this invitation has been used; each desk needs its own")
		}
		l.Used = append(l.Used, usedInvitation{token.ID(), id, token.Expiry()})
		l.Members = append(l.Members, hub.Member{ID: id, Name: textfold.OneLine(application.Name, longestName), Key: application.Key, JoinedAt: now})
		return nil
	})
	return hub.Answer{Center: hub.Center{Addresses: s.known().Addresses}}, err
}

func (s *steward) answer(ctx context.Context, message *nats.Msg) (answer hub.Answer, err error) {
	member := s.member(hub.Sender(message.Subject))
	answer.Center = s.known()
	question, err := hub.Read[hub.Question](&answer.Center, message)
	if err != nil || member.Revoked {
		return answer, hub.ErrRefused
	}
	if name := textfold.OneLine(question.Name, longestName); name != "" && (name != member.Name || question.Wall != member.Wall) {
		err = s.update(ctx, func(l *ledger) error {
			return l.edit(member.ID, func(m *hub.Member) { m.Name, m.Wall = name, question.Wall })
		})
	}
	if question.Erased {
		select {
		case s.erase <- struct{}{}:
		default:
		}
	}
	if err == nil && question.Publish != nil {
		err = s.publish(ctx, *question.Publish)
	}
	if err == nil && question.Fetch != "" {
		answer.Publication, err = s.fetch(ctx, question.Fetch)
	}
	if err == nil && question.Head { // such a question may be about a desk that has just joined at another hub
		err = s.refresh(ctx)
	}
	if err == nil && question.Head {
		answer.Head, answer.LastSeq, err = s.ends(ctx, member.ID)
	}
	answer.Center, answer.HubsDown = s.known(), s.hubsDown()
	return answer, err
}

func (l *ledger) edit(id string, change func(*hub.Member)) error {
	index := slices.IndexFunc(l.Members, func(m hub.Member) bool { return m.ID == id })
	if index < 0 {
		return hub.ErrRefused
	}
	change(&l.Members[index])
	return nil
}

// ends returns a desk's head, and the number of the stream's last message.
func (s *steward) ends(ctx context.Context, id string) (hub.Head, uint64, error) {
	opened := s.store.Load()
	stream, err := opened.js.Stream(ctx, hub.Stream) // a handle of its own, as Info is not safe for concurrent use
	if err != nil {
		return hub.Head{}, 0, err
	}
	head, err := opened.head(ctx, new(s.known()), id)
	return head, stream.CachedInfo().State.LastSeq, err
}

func (s *steward) publish(ctx context.Context, publication hub.Publication) error {
	if !slices.Contains(hub.Kinds(), publication.Kind) {
		return phrase.Errorf("%q is not one of %v", publication.Kind, hub.Kinds())
	}
	encoded, _ := json.Marshal(publication) // its time came from RFC 3339
	if _, err := s.store.Load().bucket.Put(ctx, publicationKey(publication.Kind), encoded); err != nil {
		return err
	}
	return s.update(ctx, func(l *ledger) error {
		l.Editions = slices.DeleteFunc(l.Editions, func(edition hub.Edition) bool { return edition.Kind == publication.Kind })
		l.Editions = append(l.Editions, publication.Edition)
		return nil
	})
}

func (s *steward) fetch(ctx context.Context, kind hub.Kind) (*hub.Publication, error) {
	entry, err := s.store.Load().bucket.Get(ctx, publicationKey(kind))
	if err != nil {
		return nil, err
	}
	publication := new(hub.Publication)
	return publication, json.Unmarshal(entry.Value(), publication)
}
