package roomtest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hinomi/internal/config"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/operators"
	"hinomi/session"
	"hinomi/storage"
)

func TestACallIsAnsweredAtOneDeskAndKnownAtAll(t *testing.T) {
	c, _ := newRoom(t, 3)
	k := c.desks[1].answer("ichiro")
	k.chat("橋の上です")
	for _, s := range []*seat{c.desks[0], c.desks[2]} {
		s.reads(k.id, session.Elsewhere{Desk: "desk 2", Did: session.AnsweredThere}, false)
		s.awaitView("call on the board", func(v *member.View) bool {
			live := v.Live(s.Desk.Calls())
			return len(live) == 1 && live[0].Desk == c.desks[1].id() && slices.Equal(messages(live[0].Call), k.said)
		})
	}
	k.end()
	c.expectOneRecord(k)
	if found := c.desks[0].search(storage.Filter{Words: "橋の上"}); len(found) != 1 || found[0].Outcome != session.Completed {
		t.Errorf("found %v", found)
	}

	again := c.desks[2].answer("ichiro")
	eventually(t, "earlier chat", func() bool {
		earlier := c.desks[2].Desk.Snapshot().Earlier(c.desks[2].Desk.Call(again.id))
		return len(earlier) == 1 && slices.Equal(messages(earlier[0]), k.said)
	})
}

func (c *center) miss(uid string) *call {
	k := c.dial(uid)
	for _, s := range c.desks {
		s.has(k.id, "ring", func(*session.Call) bool { return true })
	}
	c.Do(k.phone.Cancel)
	for _, s := range c.desks {
		s.has(k.id, "missed call", func(call *session.Call) bool { return call.Unnoticed })
	}
	return k
}

func TestAMissedCallIsCountedOnceAndSettledFromAnyDesk(t *testing.T) {
	c, _ := newRoom(t, 3)
	seen, calledBack, left := c.miss("ichiro"), c.miss("jiro"), c.miss("saburo")
	must(t, c.desks[0].Desk.Acknowledge(seen.id))
	must(t, c.desks[1].Desk.CallBack(calledBack.id))
	c.desks[2].reads(seen.id, session.Elsewhere{Desk: "desk 1", Did: session.AcknowledgedThere}, false)
	c.desks[2].reads(calledBack.id, session.Elsewhere{Desk: "desk 2", Did: session.CalledBackThere}, false)
	for _, s := range c.desks {
		s.reads(left.id, session.Elsewhere{}, true)
		if found := s.search(storage.Filter{}); len(found) != 3 || found[0].Outcome != session.Missed {
			t.Errorf("found %v", found)
		}
	}
}

func TestWhenADeskDiesAnotherReadsItsChatAndCallsBack(t *testing.T) {
	c, _ := newRoom(t, 2)
	two := c.desks[1]
	k := c.desks[0].answer("ichiro")
	k.chat("胸が痛い")
	c.expectOneRecord(k)
	c.desks[0].quit()
	two.reads(k.id, session.Elsewhere{Desk: "desk 1", Did: session.FellSilentThere}, true)
	if taken := two.Room.View().Answered(two.Desk.Call(k.id)); !slices.Equal(messages(taken.Call), k.said) {
		t.Errorf("the chat so far: %q", messages(taken.Call))
	}
	eventually(t, "end at the gateway, which waits for the desk first", func() (ended bool) {
		c.Do(func() { ended = !k.phone.View().Phase.Live() })
		return ended
	})
	must(t, two.Desk.CallBack(k.id))
	two.has(k.id, "call-back", func(call *session.Call) bool { return call.CallBack.Stage == session.Done && !call.Unnoticed })
	if live := two.Room.View().Live(two.Desk.Calls()); len(live) > 0 || two.record(k.id).Desk != "desk 1" {
		t.Errorf("on the board: %v; answered at %q", live, two.record(k.id).Desk)
	}
}

func TestASupervisorAdvisesAndApprovesFromTheirOwnDesk(t *testing.T) {
	c, _ := newRoom(t, 2)
	one, boss := c.desks[0], c.desks[1].Room.Member()
	must(t, one.Roster.Add(operators.Operator{Name: "見本 主任", Role: operators.Supervisor}, "2468"))
	one.Config.Transfer.Approval = true
	k := one.answer("ichiro")
	must(t, boss.Tell(t.Context(), one.id(), hub.Word{CallID: k.id, Supervisor: "見本 主任", Note: "住所を先に"}))
	k.chat("はい")
	isAdvice := func(line session.Line) bool { return line.Kind == session.AdviceLine && line.Text == "住所を先に" }
	if !slices.ContainsFunc(one.Desk.Call(k.id).Chat, isAdvice) || k.hasHeard("住所を先に") {
		t.Error("the note must reach the dispatcher alone")
	}

	asked := hub.Transfer{CallID: k.id, To: "kakuu", Memo: "境界の外"}
	approve := func(transfer hub.Transfer) error {
		return boss.Tell(t.Context(), one.id(), hub.Word{CallID: k.id, Supervisor: "見本 主任", Approves: &transfer})
	}
	if approve(asked) == nil {
		t.Error("a transfer that nobody asked for was made")
	}
	must(t, one.Transfer(k.id, asked.To, asked.Memo, terminal.Approval{Ask: true}))
	c.desks[1].awaitView("request", func(v *member.View) bool { return slices.Contains(v.Desk(one.id()).Asks, asked) })
	if approve(hub.Transfer{CallID: k.id, To: "elsewhere"}) == nil || len(one.Desk.Call(k.id).Transfers) > 0 {
		t.Error("a transfer was made before its approval")
	}
	must(t, approve(asked))
	if made := one.Desk.Call(k.id).Transfers; approve(asked) == nil || len(made) != 1 || made[0].ApprovedBy != "見本 主任" {
		t.Errorf("transfers: %v", made)
	}
}

func (s *seat) publish(kind hub.Kind) error {
	work, err := s.Publish(kind)
	if err != nil {
		return err
	}
	return work(s.center.Context())
}

func TestWhatIsPublishedReachesEachDeskBetweenItsCalls(t *testing.T) {
	c, h := newRoom(t, 2)
	one, two := c.desks[0], c.desks[1]
	must(t, one.Roster.Add(operators.Operator{Name: "見本 主任", Role: operators.Supervisor}, "2468"))
	if err := one.publish(hub.Operators); !errors.Is(err, operators.ErrNeedsSupervisor) {
		t.Errorf("with nobody signed in: %v", err)
	}
	must(t, one.SignIn("見本 主任", "2468"))
	one.Config.Cards.File = filepath.Join(t.TempDir(), "cards.toml")
	must(t, os.WriteFile(one.Config.Cards.File, []byte("[[cards]]\nid = 3\n"), 0o600))
	if err := one.publish(hub.Cards); err == nil || !strings.Contains(err.Error(), "cards.toml") {
		t.Errorf("a faulty file: %v", err)
	}
	one.Config.Cards.File = ""
	one.Config.Neighbours = []config.Neighbour{{ID: "tonari", Name: "隣町消防本部"}}
	one.Config.Furigana.ReadingsFile = filepath.Join(t.TempDir(), "readings.csv")
	must(t, os.WriteFile(one.Config.Furigana.ReadingsFile, []byte("手本町,てほんちょう\n"), 0o600))

	k := two.answer("ichiro")
	must(t, errors.Join(one.publish(hub.Operators), one.publish(hub.Neighbours), one.publish(hub.Readings)))
	eventually(t, "publications", func() bool { return len(two.Room.Member().Unread()) == 3 })
	two.FollowRoom()
	if two.Config.Neighbours[0].ID != "kakuu" {
		t.Error("the settings changed in mid-call")
	}
	k.end()
	for _, s := range []*seat{two, c.join(h.invite())} {
		eventually(t, "publications", func() bool { return len(s.Room.Member().Unread()) == 3 })
		s.FollowRoom()
		saved, err := config.Load(s.settings.Path)
		must(t, errors.Join(err, s.SignIn("見本 主任", "2468")))
		readings, _ := os.ReadFile(saved.Furigana.ReadingsFile)
		if len(saved.Neighbours) != 1 || saved.Neighbours[0].ID != "tonari" || saved.Cards.File != "" || !strings.Contains(string(readings), "手本町") {
			t.Errorf("saved: %v, %v, %q", saved.Neighbours, saved.Cards, readings)
		}
	}
}

func TestADrillReachesNoHubAndADeskThatLeavesKeepsOnlyItsOwn(t *testing.T) {
	c, h := newRoom(t, 1)
	one := c.desks[0]
	k := one.answer("ichiro")
	k.chat("real")
	two := c.join(h.invite())
	c.expectOneRecord(k)
	two.quit()
	two.startWith(terminal.Parts{Drill: true}).answer("trainee").chat("drill")
	if view := two.Room.View(); view != nil {
		t.Errorf("a drill has a room: %v", view)
	}
	two.quit()
	two.start().awaitHub()

	must(t, member.Leave(two.settings.DataDir))
	two.Room.Look()
	eventually(t, "end of the mirror", func() bool {
		_, err := os.Stat(filepath.Join(two.settings.DataDir, "center"))
		return err != nil
	})
	if two.Room.View() != nil || two.record(k.id) != nil || len(two.search(storage.Filter{})) != 1 {
		t.Errorf("it still has %v", two.search(storage.Filter{}))
	}
}
