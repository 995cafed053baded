package roomtest

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/gateway"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// NATS keeps its own time, so these tests wait for what happens. The limit is only there to end a test that would hang.
const patience = 120 * time.Second

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); <-time.After(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no " + what)
		}
	}
}

// center is a gateway with the desks of "mihon".
type center struct {
	testing.TB
	*gateway.Local
	caFile      string
	credentials string // for a NATS of its own
	desks       []*seat
}

func newCenter(t testing.TB) *center {
	if testing.Short() {
		t.Skip("it waits for real timeouts")
	}
	local, err := gateway.StartLocal(t.Context(), gateway.Config{Centers: []gateway.Center{{ID: "mihon"}, {ID: "kakuu"}}})
	must(t, err)
	c := &center{TB: t, Local: local, caFile: filepath.Join(t.TempDir(), "ca.pem")}
	must(t, os.WriteFile(c.caFile, local.CA, 0o600))
	return c
}

// newRoom is a center whose desks have joined one hub.
func newRoom(t *testing.T, desks int) (*center, *hubProcess) {
	t.Parallel()
	c, h := newCenter(t), newHub(t).start()
	for range desks {
		c.join(h.invite())
	}
	return c, h
}

// seat is a desk, which keeps its folder from one start to the next.
type seat struct {
	*terminal.Terminal
	center   *center
	settings config.Config
	quit     func()
}

func (c *center) newSeat() *seat {
	s := &seat{center: c, settings: config.Default()}
	s.settings.DataDir, s.settings.Path = c.TempDir(), filepath.Join(c.TempDir(), "hinomi.toml")
	s.settings.Center.ID, s.settings.Center.Desk = "mihon", fmt.Sprint("desk ", len(c.desks)+1)
	s.settings.Callee.URL, s.settings.Neighbours = c.URL("mihon"), []config.Neighbour{{ID: "kakuu", Name: "架空市消防本部"}}
	s.settings.Furigana.Enabled, s.settings.Records.DailyBackup, s.settings.Calls.Max = false, false, 200
	c.desks = append(c.desks, s)
	return s
}

func (c *center) join(invitation hub.Invitation) *seat {
	s := c.newSeat().join(invitation).start()
	s.awaitHub()
	return s
}

func (s *seat) join(invitation hub.Invitation) *seat {
	must(s.center, member.Join(s.center.Context(), s.settings.DataDir, invitation.String(), s.settings.Center.Desk, s.center.credentials))
	return s
}

func (s *seat) start() *seat { return s.startWith(terminal.Parts{}) }

func (s *seat) startWith(parts terminal.Parts) *seat {
	c := s.center
	link, err := client.New(client.Config{URLs: []string{s.settings.Callee.URL + "&desk=" + url.QueryEscape(s.settings.Center.Desk)}, CAFile: c.caFile})
	must(c, err)
	parts.Link, parts.Speaker = link, audio.Mute{}
	started, err := terminal.Start(c.Context(), s.settings, parts)
	must(c, err)
	s.Terminal, s.quit = started, sync.OnceFunc(func() { must(c, started.Close()) })
	c.Cleanup(s.quit)
	eventually(c, "link", func() bool { return s.Desk.Snapshot().Link.Up })
	return s
}

func (s *seat) awaitView(what string, holds func(*member.View) bool) {
	s.center.Helper()
	eventually(s.center, what, func() bool { return s.Room.View() != nil && holds(s.Room.View()) })
}

func (s *seat) awaitHub() { s.awaitView("hub", func(v *member.View) bool { return v.CaughtUp }) }

func (s *seat) id() string { return member.ID(s.settings.DataDir) }

// has waits until something holds of the desk's own copy of a call.
func (s *seat) has(id, what string, holds func(*session.Call) bool) (call *session.Call) {
	s.center.Helper()
	eventually(s.center, what+" at "+s.settings.Center.Desk, func() bool {
		call = s.Desk.Call(id)
		return call != nil && holds(call)
	})
	return call
}

func (s *seat) reads(id string, want session.Elsewhere, unnoticed bool) {
	s.center.Helper()
	s.has(id, fmt.Sprint(want), func(call *session.Call) bool { return call.Elsewhere == want && call.Unnoticed == unnoticed })
}

// record returns a call as the center's records have it at this desk, or nil.
func (s *seat) record(id string) *session.Call {
	call, _ := s.Journal.Call(s.center.Context(), id)
	return call
}

func (s *seat) search(filter storage.Filter) []storage.Summary {
	found, err := s.Journal.Search(s.center.Context(), filter, storage.Summary{}, 1000)
	must(s.center, err)
	return found
}

// call is one caller's, with all that both sides have said.
type call struct {
	*center
	phone *gateway.Phone
	id    string
	desk  *seat
	said  []string
	state session.State
}

func (c *center) dial(uid string) *call {
	k := &call{center: c}
	c.Do(func() {
		invitation := fixture.ChestPain()
		invitation.Caller.UID = uid
		k.phone, _ = c.Register("mihon", gateway.User{Profile: invitation.Caller})
		k.phone.SetOnline(true)
		_ = k.phone.Dial(gateway.Request{Service: wire.Ambulance, Locations: invitation.Locations})
		k.id = k.phone.View().Legs[0].CallID
	})
	return k
}

func (s *seat) answer(uid string) *call {
	k := s.center.dial(uid)
	k.desk, k.state = s, session.Talking
	s.has(k.id, "ring", func(*session.Call) bool { return true })
	must(k, s.Desk.Answer(k.id, nil))
	s.has(k.id, "confirmation", func(call *session.Call) bool { return call.Confirmed })
	return k
}

func messages(call *session.Call) (texts []string) {
	for _, line := range call.Chat {
		if line.IsMessage() {
			texts = append(texts, line.Text)
		}
	}
	return texts
}

// chat has each side say a line, and the other get it.
func (k *call) chat(text string) {
	k.Helper()
	k.Do(func() { _ = k.phone.Say(text) })
	k.desk.has(k.id, text, func(call *session.Call) bool { return slices.Contains(messages(call), text) })
	must(k, k.desk.Desk.Say(k.id, session.Message{Text: "re: " + text}))
	eventually(k, "reply", func() bool { return k.hasHeard("re: " + text) })
	k.said = append(k.said, text, "re: "+text)
}

func (k *call) hasHeard(text string) (heard bool) {
	k.Do(func() {
		heard = slices.ContainsFunc(k.phone.View().Chat, func(said gateway.Said) bool { return strings.Contains(said.Body, text) })
	})
	return heard
}

func (k *call) end() {
	k.state = session.Ended
	must(k, k.desk.Desk.HangUp(k.id))
	k.desk.has(k.id, "end", func(call *session.Call) bool { return call.State() == session.Ended })
}

// expectOneRecord waits until every desk has these calls and no others, each event for event as in the journal of the desk that answered it.
func (c *center) expectOneRecord(calls ...*call) {
	c.Helper()
	for _, k := range calls {
		own, err := storage.OpenReader(c.Context(), k.desk.settings.DataDir)
		must(c, err)
		for _, s := range c.desks {
			eventually(c, "matching record at "+s.settings.Center.Desk, func() bool {
				truth, _ := own.Call(c.Context(), k.id)
				return truth != nil && truth.State() == k.state && slices.Equal(messages(truth), k.said) && reflect.DeepEqual(s.record(k.id), truth)
			})
		}
		must(c, own.Close())
	}
	for _, s := range c.desks {
		if found := s.search(storage.Filter{}); len(found) != len(calls) {
			c.Errorf("%s lists %d calls, want %d", s.settings.Center.Desk, len(found), len(calls))
		}
	}
}
