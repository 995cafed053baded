package status

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

var now = time.Date(2026, 4, 1, 9, 0, 0, 0, wire.JST())

func reader(calls ...*session.Call) Reader {
	return Reader{Lang: words.English, Config: new(config.Default()), State: &desk.Snapshot{Calls: calls, Link: client.Status{Up: true}}, Now: now}
}

func TestTheGravestBannerComesFirstAndOnlyWarningsCanBeClosed(t *testing.T) {
	r := reader()
	if banners := r.Banners(Health{}); len(banners) > 0 {
		t.Errorf("a healthy terminal has %+v", banners)
	}
	r.State.Link, r.State.SoundFault = client.Status{Cause: client.Credential}, "no device"
	var health Health
	health.Files.Cards = errors.New("line 3")
	banners := r.Banners(health)
	if len(banners) != 3 || !banners[0].Urgent || banners[0].Action != Hush || banners[1].Action != NoAction || banners[2].Action != Dismiss {
		t.Errorf("got %+v", banners)
	}
}

func TestEachCallStandsInItsSectionWithWhatMattersMost(t *testing.T) {
	ended := []session.Line{{Kind: session.EndedLine}}
	r := reader(
		&session.Call{ID: "done", Outcome: session.Completed, EndedAt: now, Chat: ended},
		&session.Call{ID: "missed", Outcome: session.Missed, EndedAt: now, Unnoticed: true, Chat: ended},
		&session.Call{ID: "doubted", Outcome: session.Open, AnsweredAt: now, Doubted: true},
		&session.Call{ID: "ringing", Outcome: session.Open, RangAt: now},
	)
	var got string
	for _, section := range r.Sections() {
		row := r.Row(section.Calls[0])
		got += fmt.Sprintln(section.Calls[0].ID, row.Red, row.Status.Tone == Urgent, len(r.Alerts(section.Calls[0])))
	}
	if want := "ringing true false 0\ndoubted false false 1\nmissed false true 1\ndone false false 0\n"; got != want {
		t.Errorf("got\n%s", got)
	}
}
