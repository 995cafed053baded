package server

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
	"hinomi/session"
	"hinomi/storage"
)

// A desk keeps a call for 30 days at least. So an entry under the same Call-ID that is younger than this is of another call.
const youngestErased = 28 * 24 * time.Hour

// keepErasing erases at the start, daily, and whenever a desk has.
func (s *steward) keepErasing(ctx context.Context) {
	for wait := 5 * time.Second; ; wait = eraseInterval {
		select {
		case <-ctx.Done():
			return
		case <-s.erase:
		case <-time.After(wait):
		}
		if err := s.eraseOld(ctx, time.Now()); err != nil && ctx.Err() == nil {
			s.options.Report(phrase.Errorf("erasing old calls has failed: %w", err))
		}
	}
}

// fate is what the desks have done with one call.
type fate struct {
	answeredBy []string
	erasures   []erasure
}

type erasure struct {
	desk string
	at   int64
}

// erases follows the mirror's rule: a desk erases its own entries, and everyone's unless another desk answered the call.
func (f fate) erases(desk string, row storage.Row) bool {
	return slices.ContainsFunc(f.erasures, func(e erasure) bool {
		decides := e.desk == desk || len(f.answeredBy) == 0 || slices.Contains(f.answeredBy, e.desk)
		return decides && e.at-row.At > youngestErased.Milliseconds()
	})
}

// eraseOld overwrites each batch in which every call has been erased, or is past the hub's own retention period.
func (s *steward) eraseOld(ctx context.Context, now time.Time) error {
	opened, center := s.store.Load(), s.known()
	eachBatch := func(take func(seq uint64, desk string, batch hub.Batch)) error {
		return opened.each(ctx, func(seq uint64, message *nats.Msg) error {
			batch, _ := hub.Read[hub.Batch](&center, message) // a forged one has no rows
			take(seq, hub.Sender(message.Subject), batch)
			return nil
		})
	}
	fates := map[string]fate{}
	err := eachBatch(func(_ uint64, desk string, batch hub.Batch) {
		for _, row := range batch.Rows {
			id := session.WireID(row.CallID + row.Erases())
			f := fates[id]
			switch {
			case row.Kind == "answered":
				f.answeredBy = append(f.answeredBy, desk)
			case row.Erases() != "":
				f.erasures = append(f.erasures, erasure{desk, row.At})
			default:
				continue
			}
			fates[id] = f
		}
	})
	if err != nil {
		return err
	}
	tooOld := func(row storage.Row) bool {
		return s.options.RetentionDays > 0 && row.At < now.AddDate(0, 0, -s.options.RetentionDays).UnixMilli()
	}
	var doomed []uint64
	heads := map[string]hub.Head{}
	err = eachBatch(func(seq uint64, desk string, batch hub.Batch) {
		personal := slices.DeleteFunc(slices.Clone(batch.Rows), func(row storage.Row) bool { return row.CallID == "" || len(row.Data) == 0 })
		isKept := func(row storage.Row) bool {
			return !tooOld(row) && !fates[session.WireID(row.CallID)].erases(desk, row)
		}
		if len(personal) > 0 && !slices.ContainsFunc(personal, isKept) {
			doomed = append(doomed, seq)
			heads[desk] = batch.Head()
		}
	})
	if err != nil || len(doomed) == 0 {
		return err
	}
	if err := s.keepHeads(ctx, heads); err != nil {
		return err
	}
	for _, seq := range doomed {
		err := opened.stream.SecureDeleteMsg(ctx, seq)
		if _, gone := opened.stream.GetMsg(ctx, seq); !errors.Is(gone, jetstream.ErrMsgNotFound) { // another hub may have been first
			return errors.Join(err, gone)
		}
	}
	return nil
}

// keepHeads saves those of batches that are about to go, lest a desk sends them again.
func (s *steward) keepHeads(ctx context.Context, heads map[string]hub.Head) error {
	return s.update(ctx, func(l *ledger) error {
		for i, member := range l.Members {
			if head := heads[member.ID]; head.After(member.Head) && !member.Revoked {
				l.Members[i].Head = head
			}
		}
		return nil
	})
}
