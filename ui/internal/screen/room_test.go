package screen

import (
	"errors"
	"testing"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/hub/member"
	"hinomi/internal/hub/server"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

// twoDesks have a hub. A call has rung at both, and the first has answered it.
func twoDesks(t *testing.T, language string) (one, two *rig) {
	dir := t.TempDir()
	hub, err := server.Start(t.Context(), server.Options{Data: dir, Listen: "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { hub.Close() })
	<-hub.Ready()
	seat := func(name string) *rig {
		r := newRig(t, language, 1366, 768, func(c *config.Config) {
			c.Center.Desk, c.Transfer.Approval = name, true
			invitation, err := server.Invite(dir, time.Now().Add(time.Hour))
			if err = errors.Join(err, member.Join(t.Context(), c.DataDir, invitation.String(), name, "")); err != nil {
				t.Fatal(err)
			}
		})
		if err := r.terminal.Roster.Add(operators.Operator{Name: "主任", Role: operators.Supervisor}, "2468"); err != nil {
			t.Fatal(err)
		}
		return r
	}
	one, two = seat("1番卓"), seat("2番卓")
	two.ring("a", fixture.ChestPain())
	one.talk("a", fixture.ChestPain())
	two.receive("a", wire.Cancel, wire.Frame{})
	two.await(map[string]string{"ja": "1番卓が応答", "en": "Answered at 1番卓"}[language])
	return one, two
}

func TestALoneDeskShowsNothingOfARoom(t *testing.T) {
	r := smallRig(t)
	r.press("Ctrl+4")
	r.hides("全卓")
	r.hides("ハブ")
}

func TestASupervisorReadsAdvisesAndApprovesOnTheBoard(t *testing.T) {
	one, two := twoDesks(t, "ja")
	two.hides("要確認")
	two.press("Ctrl+4")
	two.shows("管理者がサインインすると")
	if err := two.terminal.SignIn("主任", "2468"); err != nil {
		t.Fatal(err)
	}
	two.press("Ctrl+1", "Ctrl+4")
	one.hear("a", "息してない")
	two.await("▲ 最優先")
	two.shows("1番卓", "2番卓", "主任", "返事を待って")
	two.tidy()
	two.press("Enter")
	two.stage.Type("出動を先に")
	two.press("Ctrl+Enter")
	two.await("その卓に届きました")
	one.await("出動を先に")
	one.expectSent("a")

	one.press("F3")
	one.stage.Type("kakuu")
	one.press("Alt+Y")
	one.shows("転送の承認待ち")
	two.await("承認して転送する")
	two.tidy()
	two.pause()
	two.press("Alt+Y")
	two.await("承認：主任")
	entries, _ := two.terminal.Journal.Entries(t.Context(), 50)
	logged := map[string]bool{}
	for _, entry := range entries {
		logged[entry.Kind+" "+entry.Operator] = true
	}
	if !logged["board-viewed 主任"] || !logged[terminal.Watched+" 主任"] || one.call("a").CurrentTransfer().Stage != session.Requested {
		t.Errorf("logged %v, transfer %v", logged, one.call("a").CurrentTransfer())
	}
}

func TestTheWallNamesNobodyAndQuotesNothing(t *testing.T) {
	one, two := twoDesks(t, "en")
	if err := one.terminal.SignIn("主任", "2468"); err != nil {
		t.Fatal(err)
	}
	one.hear("a", "息してない")
	two.screen.ShowWall()
	two.await("▲ CRITICAL")
	two.press("Enter", "Ctrl+1", "Ctrl+2")
	two.shows("1番卓", "EMS")
	for _, private := range []string{"見本 一郎", "主任", "息してない", "breath"} {
		two.hides(private)
	}
	two.whole()
	two.tidy()
}
