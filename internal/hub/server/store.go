package server

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"hinomi/internal/hub"
)

const (
	bucketName = "HINOMI_CENTER"
	centerKey  = "center"
)

// store is what a hub keeps in JetStream: the stream of journals, and a bucket with the ledger and the publications.
type store struct {
	js     jetstream.JetStream
	stream jetstream.Stream
	bucket jetstream.KeyValue
}

// ledger is the center, with the invitations that have been used and have not expired yet. It is a released format.
type ledger struct {
	hub.Center
	Used []usedInvitation `json:"used,omitempty"`
}

type usedInvitation struct {
	ID     string    `json:"id"`
	By     string    `json:"by"`
	Expiry time.Time `json:"expiry"`
}

func createStore(ctx context.Context, connection *nats.Conn, replicas int, maxBytes int64) (s store, err error) {
	s.js, err = jetstream.New(connection)
	if err != nil {
		return s, err
	}
	s.stream, err = s.js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
		Name:     hub.Stream,
		Subjects: []string{hub.JournalSubject("*")},
		Storage:  jetstream.FileStorage,
		Replicas: replicas,
		MaxBytes: maxBytes,
		Discard:  jetstream.DiscardNew, // the desks keep what a full hub refuses
	})
	if err != nil {
		return s, err
	}
	s.bucket, err = s.js.CreateOrUpdateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: bucketName, Replicas: replicas})
	return s, err
}

func openStore(ctx context.Context, connection *nats.Conn) (s store, err error) {
	s.js, err = jetstream.New(connection)
	if err == nil {
		s.stream, err = s.js.Stream(ctx, hub.Stream)
	}
	if err == nil {
		s.bucket, err = s.js.KeyValue(ctx, bucketName)
	}
	return s, err
}

// read returns the revision 0 for a center that nobody has joined.
func (s store) read(ctx context.Context) (l ledger, revision uint64, err error) {
	entry, err := s.bucket.Get(ctx, centerKey)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return l, 0, nil
	}
	if err == nil {
		revision = entry.Revision()
		err = json.Unmarshal(entry.Value(), &l)
	}
	return l, revision, err
}

// update makes a change again if another hub has come between its reading and its writing.
func (s store) update(ctx context.Context, change func(*ledger) error) (l ledger, revision uint64, err error) {
	for {
		l, revision, err = s.read(ctx)
		if err == nil {
			err = change(&l)
		}
		if err != nil {
			return l, 0, err
		}
		encoded, _ := json.Marshal(l) // its times came from RFC 3339
		revision, err = s.bucket.Update(ctx, centerKey, encoded, revision)
		if !errors.Is(err, jetstream.ErrKeyExists) && !errors.Is(err, jetstream.ErrKeyRevisionMismatch) {
			return l, revision, err
		}
	}
}

// head returns the last entry that the hub has confirmed to a desk.
func (s store) head(ctx context.Context, center *hub.Center, id string) (hub.Head, error) {
	kept := center.Member(id).Head
	last, err := s.stream.GetLastMsgForSubject(ctx, hub.JournalSubject(id))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return kept, nil
	}
	if err != nil {
		return kept, err
	}
	batch, _ := hub.Read[hub.Batch](center, &nats.Msg{Subject: last.Subject, Header: last.Header, Data: last.Data}) // a forged one has no head
	if batch.Head().After(kept) {
		return batch.Head(), nil
	}
	return kept, nil
}

// each calls take with every message that the stream has now, and its number.
func (s store) each(ctx context.Context, take func(seq uint64, message *nats.Msg) error) error {
	consumer, err := s.js.OrderedConsumer(ctx, hub.Stream, jetstream.OrderedConsumerConfig{InactiveThreshold: time.Minute})
	if err != nil || consumer.CachedInfo().NumPending == 0 {
		return err
	}
	messages, err := consumer.Messages(jetstream.PullMaxBytes(2 * hub.MaxPayload))
	if err != nil {
		return err
	}
	defer messages.Stop()
	for {
		patient, cancel := context.WithTimeout(ctx, time.Minute)
		message, err := messages.Next(jetstream.NextContext(patient))
		cancel()
		if err != nil {
			return err
		}
		about, err := message.Metadata()
		if err == nil {
			err = take(about.Sequence.Stream, &nats.Msg{Subject: message.Subject(), Header: message.Headers(), Data: message.Data()})
		}
		if err != nil || about.NumPending == 0 {
			return err
		}
	}
}

func publicationKey(kind hub.Kind) string { return "published." + string(kind) }
