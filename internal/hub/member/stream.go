package member

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
	"hinomi/storage"
)

// sendInterval is for entries of which nobody says that they have been committed: frames, and those that a command writes.
const sendInterval = time.Second

// send sends the journal on from the hub's head, one batch at a time, so that none can overtake another.
// A batch whose confirmation is lost may be stored twice, and readers drop the entries that they have.
func (m *Member) send(ctx context.Context, connection *nats.Conn, head hub.Head) error {
	js, err := jetstream.New(connection)
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		batch, err := m.nextBatch(ctx, head)
		if err == nil && len(batch.Rows) > 0 {
			err = m.sendBatch(ctx, js, batch)
			if _, isRefusal := errors.AsType[*jetstream.APIError](err); err != nil && !isRefusal {
				return err
			}
		}
		m.noteSendFault(err) // the others can still be heard, by a desk that cannot be
		if err == nil && len(batch.Rows) > 0 {
			head = batch.Head()
			continue
		}
		more := m.committed
		if err != nil {
			more = nil
		}
		select {
		case <-ctx.Done():
		case <-more:
		case <-time.After(sendInterval):
			_ = m.mirror.CatchUp(ctx) // in a lull, so that no search has to; one that fails falls back on the journal
		}
	}
	return nil
}

func (m *Member) noteSendFault(fault error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.room.sendFault = fault
}

// nextBatch starts a new epoch if the journal no longer has the hub's head: it has been restored, replaced or rewritten.
func (m *Member) nextBatch(ctx context.Context, head hub.Head) (batch hub.Batch, err error) {
	batch.Epoch = head.Epoch
	batch.Excerpt, err = m.journal.Excerpt(ctx, head.Seq)
	if err == nil && !bytes.Equal(batch.Previous, head.Hash) {
		batch.Epoch++
		batch.Excerpt, err = m.journal.Excerpt(ctx, 0)
	}
	return batch, err
}

func (m *Member) sendBatch(ctx context.Context, js jetstream.JetStream, batch hub.Batch) error {
	joined, _ := m.known()
	message, err := hub.Sign(joined.key, hub.JournalSubject(joined.id), batch)
	if err != nil {
		return err
	}
	bounded, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if _, err := js.PublishMsg(bounded, message); err != nil {
		return phrase.Errorf("the hub does not take this desk's records: %w", err)
	}
	if slices.ContainsFunc(batch.Rows, func(row storage.Row) bool { return row.Erases() != "" }) {
		_, _ = m.ask(ctx, hub.Question{Erased: true}) // the hub also looks once a day
	}
	return nil
}

// follow reads the stream into the mirror, from its bookmark. With once, it returns when it has caught up.
// If the stream no longer has the bookmark's message, the hub has been restored, and all of it is read again.
func (m *Member) follow(ctx context.Context, connection *nats.Conn, lastSeq uint64, once bool) error {
	bookmark, err := m.mirror.Bookmark(ctx)
	if err != nil {
		return err
	}
	if bookmark.Seq > lastSeq {
		bookmark = storage.Bookmark{}
	}
	err = m.followFrom(ctx, connection, bookmark, once)
	if errors.Is(err, errOtherStream) {
		err = m.followFrom(ctx, connection, storage.Bookmark{}, once)
	}
	return err
}

var errOtherStream = phrase.New("the hub has been restored")

func (m *Member) followFrom(ctx context.Context, connection *nats.Conn, bookmark storage.Bookmark, once bool) error {
	js, err := jetstream.New(connection)
	if err != nil {
		return err
	}
	bounded, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	consumer, err := js.OrderedConsumer(bounded, hub.Stream, jetstream.OrderedConsumerConfig{
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       max(1, bookmark.Seq),
		InactiveThreshold: 30 * time.Second,
		MaxResetAttempts:  1,
	})
	if err != nil {
		return err
	}
	behind := consumer.CachedInfo().NumPending
	messages, err := consumer.Messages(
		jetstream.PullMaxBytes(hub.MaxPayload+64<<10),
		jetstream.PullExpiry(10*time.Second),
		jetstream.PullHeartbeat(time.Second),
	)
	if err != nil {
		return err
	}
	defer messages.Stop()
	for {
		m.edit(func(r *room) { r.advance(behind) })
		if once && behind == 0 {
			return nil
		}
		message, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return err
		}
		about, err := message.Metadata()
		if err != nil {
			return err
		}
		reached := storage.Bookmark{Seq: about.Sequence.Stream, At: about.Timestamp.UnixNano()}
		if reached.Seq == bookmark.Seq && reached != bookmark {
			return errOtherStream
		}
		if err := m.takeBatch(ctx, &nats.Msg{Subject: message.Subject(), Header: message.Headers(), Data: message.Data()}, reached); err != nil {
			return err
		}
		behind = about.NumPending
	}
}

// takeBatch passes over the desk's own, which the mirror has from the journal, and any that its desk had no right to send.
func (m *Member) takeBatch(ctx context.Context, message *nats.Msg, reached storage.Bookmark) error {
	joined, center := m.known()
	from := hub.Sender(message.Subject)
	if from == joined.id {
		return nil
	}
	if center.Member(from).ID == "" {
		if _, err := m.ask(ctx, hub.Question{Head: true}); err != nil {
			return err
		}
		_, center = m.known()
	}
	sender := center.Member(from)
	batch, forged := hub.Read[hub.Batch](&center, message)
	if isSound := forged == nil && (!sender.Revoked || !batch.Head().After(sender.Head)); !isSound {
		return nil
	}
	changed, err := m.mirror.Apply(ctx, from, batch.Epoch, batch.Excerpt, reached)
	if err != nil {
		return phrase.Errorf("the other desks' records cannot be saved here: %w", err)
	}
	m.edit(func(r *room) { r.take(changed) })
	return nil
}
