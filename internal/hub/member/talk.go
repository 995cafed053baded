package member

import (
	"context"
	"crypto/rand"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
)

// pulse is best effort: the next one follows in a second.
func (m *Member) pulse(connection *nats.Conn, desk Desk, leaving bool) {
	joined, _ := m.known()
	own := desk.Pulse()
	own.Run = m.run
	own.Leaving = leaving
	if message, err := hub.Sign(joined.key, hub.PulseSubject(joined.id), own); err == nil {
		_ = connection.PublishMsg(message)
	}
}

// readFromMember is hub.Read for what only a desk that is a member now may say.
func readFromMember[T any](m *Member, message *nats.Msg) (T, error) {
	_, center := m.known()
	content, err := hub.Read[T](&center, message)
	if center.Member(hub.Sender(message.Subject)).Revoked {
		err = hub.ErrRefused
	}
	return content, err
}

// listen takes the other desks' pulses and words, for as long as the connection lasts.
func (m *Member) listen(connection *nats.Conn, desk Desk) error {
	self := m.View().Self
	_, err := connection.Subscribe(hub.PulseSubject("*"), func(message *nats.Msg) {
		from := hub.Sender(message.Subject)
		if pulse, err := readFromMember[hub.Pulse](m, message); err == nil {
			m.mu.Lock()
			changed := m.room.hear(from, pulse, from == self && pulse.Run != m.run, time.Now())
			m.mu.Unlock()
			if changed {
				m.news.raise()
			}
		}
	})
	if err != nil {
		return err
	}
	_, err = connection.Subscribe(hub.TellSubject(self, "*"), func(message *nats.Msg) {
		word, err := readFromMember[hub.Word](m, message)
		if err == nil {
			err = desk.Hear(word)
		}
		hub.Respond(message, hub.Answer{}, err)
	})
	return err
}

// Tell gives a desk a supervisor's word, and returns once that desk has it.
func (m *Member) Tell(ctx context.Context, desk string, word hub.Word) error {
	_, err := request(ctx, m, hub.TellSubject(desk, m.View().Self), word)
	return err
}

// Publish gives every desk a file, which must have been checked.
func (m *Member) Publish(ctx context.Context, publication hub.Publication) error {
	const most = 4 << 20
	if len(publication.Content) > most {
		return phrase.Errorf("%s: larger than the limit of %d KiB", publication.Name, most>>10)
	}
	publication.ID = rand.Text()
	publication.At = time.Now()
	_, err := m.ask(ctx, hub.Question{Publish: &publication})
	return err
}

func (m *Member) fetchEditions(ctx context.Context) error {
	joined, center := m.known()
	for _, edition := range center.Editions {
		isFetched := func(p hub.Publication) bool { return p.ID == edition.ID }
		if slices.Contains(joined.Taken, edition.ID) || slices.ContainsFunc(m.Unread(), isFetched) || m.wall {
			continue
		}
		answer, err := m.ask(ctx, hub.Question{Fetch: edition.Kind})
		if err != nil || answer.Publication == nil {
			return err
		}
		m.edit(func(*room) {
			m.unread = slices.DeleteFunc(slices.Clone(m.unread), func(p hub.Publication) bool { return p.Kind == edition.Kind })
			m.unread = append(m.unread, *answer.Publication)
		})
	}
	return nil
}

// Unread returns the publications that the desk has yet to take up.
func (m *Member) Unread() []hub.Publication {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.unread
}

// Took says that the desk has dealt with a publication. One that it could not use is tried again after a restart.
func (m *Member) Took(edition hub.Edition, fault error) {
	m.edit(func(r *room) {
		m.unread = slices.DeleteFunc(slices.Clone(m.unread), func(p hub.Publication) bool { return p.ID == edition.ID })
		isOutdated := func(id string) bool {
			return !slices.ContainsFunc(r.center.Editions, func(e hub.Edition) bool { return e.ID == id })
		}
		m.joined.Taken = append(slices.DeleteFunc(slices.Clone(m.joined.Taken), isOutdated), edition.ID)
		r.takeFault = fault
		if fault == nil {
			m.saveMembership()
		}
	})
}
