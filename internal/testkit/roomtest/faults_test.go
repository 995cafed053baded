package roomtest

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hinomi/internal/hub/member"
	"hinomi/internal/hub/server"
	"hinomi/session"
)

func isAway(v *member.View) bool { return !v.Connected }

func TestAHubThatIsKilledInMidCallLosesAndDoublesNothing(t *testing.T) {
	c, h := newRoom(t, 2)
	first := c.desks[0].answer("ichiro")
	calls := []*call{first}
	for round := range 3 {
		first.chat(fmt.Sprint("before ", round))
		h.kill()
		first.chat(fmt.Sprint("during ", round))
		other := c.desks[1].answer(fmt.Sprint("caller-", round))
		other.chat("no hub")
		c.desks[0].awaitView("word that the hub is away", isAway)
		c.desks[0].has(other.id, "missed call, as it is in doubt", func(call *session.Call) bool { return call.Unnoticed })
		h.start()
		c.desks[0].reads(other.id, session.Elsewhere{Desk: "desk 2", Did: session.AnsweredThere}, false)
		other.end()
		calls = append(calls, other)
	}
	first.end()
	c.expectOneRecord(calls...)
}

func TestADeskThatIsCutOffInMidCallGoesOnAndCatchesUp(t *testing.T) {
	t.Parallel()
	c, h := newCenter(t), newHub(t)
	h.Host = "127.119.255.1" // nothing listens there, so that a desk has only its cable
	h.start()
	var cables []*cable
	for range 2 {
		invitation, own := h.invite(), layCable(t, h.Listen)
		invitation.Addresses, cables = []string{own.address}, append(cables, own)
		c.join(invitation)
	}
	one, two := c.desks[0], c.desks[1]
	a, b := one.answer("ichiro"), two.answer("jiro")
	a.chat("before")
	two.reads(a.id, session.Elsewhere{Desk: "desk 1", Did: session.AnsweredThere}, false)
	one.reads(b.id, session.Elsewhere{Desk: "desk 2", Did: session.AnsweredThere}, false)
	cables[0].cutOrMend()
	a.chat("during")
	b.chat("during")
	two.reads(a.id, session.Elsewhere{Desk: "desk 1", Did: session.FellSilentThere}, true)
	if silent := two.Room.Unseen(); len(silent) != 1 || silent[0].Name != "desk 1" {
		t.Errorf("silent: %v", silent)
	}
	if silent := one.Room.Unseen(); len(silent) != 0 || one.Desk.Call(b.id).Unnoticed {
		t.Errorf("the desk that is cut off blames the other: %v", silent)
	}
	cables[0].cutOrMend()
	two.reads(a.id, session.Elsewhere{Desk: "desk 1", Did: session.AnsweredThere}, false)
	a.chat("after")
	a.end()
	b.end()
	c.expectOneRecord(a, b)
}

func startCluster(t *testing.T) []*hubProcess {
	hubs := []*hubProcess{newHub(t), newHub(t), newHub(t)}
	hubs[0].start().admin()
	hubs[0].kill()
	identity, err := os.ReadFile(filepath.Join(hubs[0].Data, "identity.pem"))
	must(t, err)
	routes := []string{freeAddress(t), freeAddress(t), freeAddress(t)}
	for i, h := range hubs {
		h.Data, h.Cluster, h.Peers = t.TempDir(), routes[i], slices.Delete(slices.Clone(routes), i, i+1)
		must(t, os.WriteFile(filepath.Join(h.Data, "identity.pem"), identity, 0o600))
		t.Cleanup(h.start().kill)
	}
	return hubs
}

func leaderOf(t *testing.T, hubs []*hubProcess) (leader *hubProcess) {
	eventually(t, "leader", func() bool {
		admin := hubs[0].admin()
		defer admin.Close()
		for _, h := range hubs {
			if name, _ := os.ReadFile(filepath.Join(h.Data, "name")); string(name) == admin.Leader() {
				leader = h
			}
		}
		return leader != nil
	})
	return leader
}

func TestTheLeaderOfThreeIsKilledInMidCallAndTheOthersCarryOn(t *testing.T) {
	t.Parallel()
	c, hubs := newCenter(t), startCluster(t)
	for _, h := range hubs {
		c.join(h.invite())
	}
	for _, s := range c.desks {
		s.awaitView("list of hubs", func(v *member.View) bool { return len(v.Addresses) == 3 })
	}
	var calls []*call
	for i, s := range c.desks {
		calls = append(calls, s.answer(fmt.Sprint("caller-", i)))
	}
	for round := range 2 {
		leader := leaderOf(t, hubs)
		for line := range 6 {
			if line == 2 {
				leader.kill()
			}
			for _, k := range calls {
				k.chat(fmt.Sprint(round, " ", line))
			}
		}
		c.expectOneRecord(calls...)
		c.desks[0].awaitView("word of the hub that is down", func(v *member.View) bool { return v.Connected && v.Fault != nil })
		leader.start().admin()
	}
}

func TestAFullHubHoldsUpNoCallAndGetsTheRestOnceItHasRoom(t *testing.T) {
	t.Parallel()
	c, h := newCenter(t), newHub(t)
	h.MaxBytes = 40 << 10
	one, two := c.join(h.start().invite()), c.join(h.invite())
	k := one.answer("ichiro")
	for i := range 20 {
		k.chat(fmt.Sprint(i, strings.Repeat("あ", 300)))
	}
	one.awaitView("word that the hub is full", func(v *member.View) bool { return v.Connected && v.Fault != nil })
	if copied := two.record(k.id); len(messages(copied)) == len(k.said) {
		t.Fatal("the hub was never full")
	}
	h.kill()
	h.MaxBytes = 0
	h.start()
	c.expectOneRecord(k)
	one.awaitView("end of the fault", func(v *member.View) bool { return v.Fault == nil })
}

func TestARestoredHubKeepsItsDesksAndIsSentWhatItLacks(t *testing.T) {
	c, h := newRoom(t, 2)
	gone := c.join(h.invite())
	early := gone.answer("saburo")
	early.chat("only the backup has this")
	early.end()
	k := c.desks[0].answer("ichiro")
	k.chat("before the backup")
	c.expectOneRecord(early, k)
	gone.quit()
	c.desks = c.desks[:2]
	var backup bytes.Buffer
	must(t, h.admin().Backup(t.Context(), &backup))
	for i := range 5 {
		k.chat(fmt.Sprint("after the backup ", i))
	}
	c.expectOneRecord(early, k)
	h.kill()
	k.chat("with no hub")

	if err := server.Restore(h.Data, bytes.NewReader(backup.Bytes())); err == nil {
		t.Error("restored over a hub")
	}
	h.Data = t.TempDir()
	if err := server.Restore(h.Data, bytes.NewReader(backup.Bytes()[:backup.Len()-20])); err == nil {
		t.Error("restored a backup that is cut short")
	}
	must(t, server.Restore(h.Data, &backup))
	t.Cleanup(h.start().kill)
	c.join(h.invite())
	c.expectOneRecord(early, k)
}
