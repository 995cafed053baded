package roomtest

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	natsserver "github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/hub/server"
	"hinomi/internal/terminal"
	"hinomi/internal/testkit"
	"hinomi/session"
	"hinomi/storage"
)

func TestAnInvitationWorksOnceExpiresAndPinsItsHub(t *testing.T) {
	t.Parallel()
	h, other := newHub(t).start(), newHub(t).start()
	good := h.invite()
	expired, err := server.Invite(h.Data, time.Now().Add(-time.Second))
	must(t, err)
	prolonged, foreign, misled := expired, h.invite(), h.invite()
	parts := strings.Split(string(expired.Token), ".")
	prolonged.Token = hub.Token(parts[0] + ".99999999999." + parts[2])
	foreign.Token, misled.Addresses = other.invite().Token, other.invite().Addresses
	asMailed := "\ufeff\"" + good.String()[:70] + "\r\n " + good.String()[70:] + "\"\n"
	for _, c := range [][2]string{
		{asMailed, ""},
		{good.String(), "has been used"},
		{expired.String(), "has expired"},
		{prolonged.String(), "refuses this invitation"},
		{foreign.String(), "refuses this invitation"},
		{misled.String(), "not the hub that the invitation came from"},
		{good.String()[:200], "cut short"},
		{"hello", "starts with hinomi1-"},
	} {
		dir := t.TempDir()
		err := member.Join(t.Context(), dir, c[0], "desk", "")
		if isGood := c[1] == ""; member.Joined(dir) != isGood || !isGood && !strings.Contains(err.Error(), c[1]) {
			t.Errorf("want %q, got %v", c[1], err)
		}
	}
}

// keyOf reads a desk's credential, as someone at that desk could.
func keyOf(s *seat) nkeys.KeyPair {
	var file struct{ Seed string }
	content, err := os.ReadFile(filepath.Join(s.settings.DataDir, "center", "member.json"))
	must(s.center, errors.Join(err, json.Unmarshal(content, &file)))
	key, err := nkeys.FromSeed([]byte(file.Seed))
	must(s.center, err)
	return key
}

func dialAs(h *hubProcess, key nkeys.KeyPair, more ...nats.Option) (*nats.Conn, error) {
	public, _ := key.PublicKey()
	return h.invite().Dial(hub.DeskID(public), nats.Nkey(public, key.Sign), more...)
}

func TestARevokedOrForeignDeskIsRefused(t *testing.T) {
	c, h := newRoom(t, 2)
	one, two := c.desks[0], c.desks[1]
	before := two.answer("ichiro")
	before.chat("while it was a member")
	before.end()
	c.expectOneRecord(before)
	_, err := h.admin().Revoke(t.Context(), "desk 2")
	must(t, err)
	two.awaitView("refusal", func(v *member.View) bool { return !v.Connected && errors.Is(v.Fault, hub.ErrRefused) })
	after := two.answer("jiro")
	after.chat("it still takes calls")
	late := c.join(h.invite())
	for _, s := range []*seat{one, late} {
		if record := s.record(after.id); len(messages(s.record(before.id))) != 2 || record != nil && len(messages(record)) > 0 {
			t.Errorf("%s has %v", s.settings.Center.Desk, s.search(storage.Filter{}))
		}
	}

	foreigner := c.newSeat().join(newHub(t).start().invite())
	if _, err := dialAs(h, keyOf(foreigner)); !errors.Is(err, hub.ErrRefused) {
		t.Errorf("another center's desk: %v", err)
	}
	if connection, err := nats.Connect(h.Listen, nats.Timeout(time.Second)); err == nil {
		connection.Close()
		t.Error("it connects without TLS")
	}
}

func TestADeskWritesOnlyInItsOwnName(t *testing.T) {
	c, h := newRoom(t, 2)
	other, refusals := c.desks[1].id(), make(chan error, 1)
	connection, err := dialAs(h, keyOf(c.desks[0]), nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { refusals <- err }))
	must(t, err)
	defer connection.Close()
	for _, subject := range []string{
		hub.JournalSubject(other), hub.PulseSubject(other), hub.AskSubject(other), hub.TellSubject(c.desks[0].id(), other), hub.JoinSubject,
		"$JS.API.STREAM.PURGE." + hub.Stream, "$JS.API.STREAM.MSG.DELETE." + hub.Stream, "$KV.HINOMI_CENTER.center",
	} {
		must(t, connection.Publish(subject, []byte("{}")))
		select {
		case err := <-refusals:
			if !errors.Is(err, nats.ErrPermissionViolation) {
				t.Errorf("%s: %v", subject, err)
			}
		case <-time.After(patience):
			t.Fatal("it may write to", subject)
		}
	}
}

func TestAJournalThatIsReplacedShowsAndTheCenterKeepsItsCalls(t *testing.T) {
	c, h := newRoom(t, 2)
	one, two := c.desks[0], c.desks[1]
	k := one.answer("ichiro")
	k.chat("this was said")
	k.end()
	c.expectOneRecord(k)
	if !two.Room.View().Desk(one.id()).BrokenAt.IsZero() {
		t.Fatal("a sound journal is marked")
	}
	one.quit()
	files, _ := filepath.Glob(filepath.Join(one.settings.DataDir, "*.db*"))
	for _, file := range files {
		must(t, os.Remove(file))
	}
	one.start().answer("jiro").chat("afresh")
	two.awaitView("mark", func(v *member.View) bool { return !v.Desk(one.id()).BrokenAt.IsZero() })
	desks, err := h.admin().Desks(t.Context())
	if err != nil || desks[0].Head.Epoch != 1 || desks[1].Head.Epoch != 0 || len(messages(two.record(k.id))) != 2 {
		t.Errorf("%v, %v", desks, err)
	}
}

// longAgo is a desk's clock that is 40 days behind.
type longAgo struct{}

func (longAgo) Now() time.Time                     { return time.Now().AddDate(0, 0, -40) }
func (l longAgo) Until(at time.Time) time.Duration { return at.Sub(l.Now()) }

func holds(t *testing.T, dir string, texts ...string) (file string) {
	must(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		content, _ := os.ReadFile(path)
		for _, text := range texts {
			if bytes.Contains(content, []byte(text)) {
				file = path
			}
		}
		return nil
	}))
	return file
}

// asBase64 returns how a text of 3n bytes reads inside base64, at each of the three offsets.
func asBase64(text string) (forms []string) {
	for offset := range 3 {
		encoded, _ := json.Marshal([]byte(text[offset : len(text)-3+offset]))
		forms = append(forms, strings.Trim(string(encoded), `"`))
	}
	return forms
}

func TestRetentionErasesTheHubsCopyAndTheOtherDesks(t *testing.T) {
	t.Parallel()
	c, h := newCenter(t), newHub(t).start()
	const secret = "秘密の合言葉です"
	for range 2 {
		c.newSeat().join(h.invite()).startWith(terminal.Parts{Clock: longAgo{}}).awaitHub()
	}
	one, two := c.desks[0], c.desks[1]
	old := one.answer("old-caller-uid")
	old.chat(secret)
	old.end()
	must(t, two.Desk.Acknowledge(old.id)) // with such clocks it stays missed, and nothing is erased that waits for someone
	c.expectOneRecord(old)
	for _, s := range c.desks {
		s.quit()
		s.start().awaitHub()
	}
	recent := one.answer("jiro")
	recent.chat("this stays")
	recent.end()
	if holds(t, h.Data, asBase64(secret)...) == "" || holds(t, two.settings.DataDir, secret) == "" {
		t.Fatal("the search cannot find what is there")
	}

	eventually(t, "erasure", func() bool { // it gives way to a commit
		_, err := one.Journal.Erase(t.Context(), time.Now(), time.Now().AddDate(0, 0, -30))
		return err == nil
	})
	eventually(t, "erasure at the other desk", func() bool {
		_, _ = two.Journal.FollowErasures(t.Context(), time.Now())
		return holds(t, two.settings.DataDir, secret, "old-caller-uid") == ""
	})
	eventually(t, "erasure at the hub", func() bool { return holds(t, h.Data, append(asBase64(secret), asBase64("old-caller-uid")...)...) == "" })
	found := two.search(storage.Filter{})
	if len(found) != 2 || !found[1].Erased || found[1].Outcome != session.Completed || holds(t, one.settings.DataDir, secret) != "" {
		t.Errorf("the statistics must still count it: %v", found)
	}
	c.desks = []*seat{c.join(h.invite())}
	c.expectOneRecord(recent)
	if broken := c.desks[0].Room.View().Desk(one.id()).BrokenAt; !broken.IsZero() {
		t.Error("an erasure counts as a rewritten journal")
	}
}

func TestACentersOwnNATSServesAndForgeriesOnItAreIgnored(t *testing.T) {
	t.Parallel()
	certificate, err := endpoint.NewCertificate(time.Now().Add(time.Hour))
	must(t, err)
	user, err := nkeys.CreateUser()
	must(t, err)
	public, _ := user.PublicKey()
	seed, _ := user.Seed()
	own, err := natsserver.NewServer(&natsserver.Options{
		Nkeys: []*natsserver.NkeyUser{{Nkey: public}},
		Host:  "127.0.0.1", Port: -1, JetStream: true, StoreDir: t.TempDir(), MaxPayload: hub.MaxPayload, TLSConfig: certificate.Server(), TLSTimeout: 10, NoSigs: true,
	})
	must(t, err)
	own.Start()
	t.Cleanup(own.Shutdown)
	eventually(t, "NATS", func() bool { return own.ReadyForConnections(time.Second) })
	c, h := newCenter(t), newHub(t)
	h.NATS, h.CAFile = []string{own.Addr().(*net.TCPAddr).String()}, filepath.Join(t.TempDir(), "ca.pem")
	must(t, os.WriteFile(h.CAFile, certificate.PEM, 0o600))
	c.credentials = testkit.WriteFile(t, "user.nk", seed)
	h.Credentials = c.credentials
	one := c.join(h.start().invite())
	k := one.answer("ichiro")
	k.chat("before")

	stranger, err := nkeys.CreateUser()
	must(t, err)
	access := h.invite().Access
	access.Credentials = c.credentials
	connection, err := access.Dial("stranger", nil)
	must(t, err)
	defer connection.Close()
	excerpt, err := one.Journal.Excerpt(t.Context(), 0)
	must(t, err)
	forged, err := hub.Sign(stranger, hub.JournalSubject(one.id()), hub.Batch{Epoch: 7, Excerpt: excerpt})
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	_, err = connection.RequestMsgWithContext(ctx, forged)
	must(t, err)
	k.chat("after")
	two := c.join(h.invite())
	c.expectOneRecord(k)
	if broken := two.Room.View().Desk(one.id()).BrokenAt; !broken.IsZero() {
		t.Error("the forged batch was taken")
	}
}

func TestTheHubsOwnRetentionErasesTheCallsOfADeskThatIsGone(t *testing.T) {
	t.Parallel()
	c, h := newCenter(t), newHub(t)
	h.RetentionDays = 30
	gone := c.newSeat().join(h.start().invite()).startWith(terminal.Parts{Clock: longAgo{}})
	const secret = "秘密の合言葉です"
	gone.answer("ichiro").chat(secret)
	eventually(t, "copy", func() bool { return holds(t, h.Data, asBase64(secret)...) != "" })
	gone.quit()
	h.kill()
	h.start()
	eventually(t, "erasure", func() bool { return holds(t, h.Data, asBase64(secret)...) == "" })
}
