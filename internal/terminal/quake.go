package terminal

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/config"
	"hinomi/internal/quake"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/triage/cards"
	"hinomi/session"
)

const quakePoll = 250 * time.Millisecond

// restartQuakeWatch follows the present settings.
func (t *Terminal) restartQuakeWatch() {
	settings := t.Config
	t.UnknownRegions = settings.Quake.Listed().Unknown()
	t.quakeWatch.beside(func(ctx context.Context) { // a network share can hang
		if settings.Quake.Folder != "" {
			t.watchQuakes(ctx, settings, t.dataDir)
		}
	})
	if settings.Quake.Folder == "" { // at once, or it could wipe the warning with which a drill begins
		t.Desk.TakeQuakeNews(desk.QuakeNews{})
	}
}

// watchQuakes reads the receiver's folder until ctx ends. What it has seen is kept in the data folder.
func (t *Terminal) watchQuakes(ctx context.Context, settings config.Config, dataDir string) {
	folder := quake.Folder{Path: settings.Quake.Folder}
	regions := settings.QuakeRegions()
	path := filepath.Join(dataDir, "quake.json")
	var tracker quake.Tracker
	if saved, err := os.ReadFile(path); err != nil || json.Unmarshal(saved, &tracker) != nil {
		tracker = quake.Tracker{} // a warning may then sound twice, which is the lesser harm
	}
	saves := make(chan []byte, 1)
	var saver sync.WaitGroup
	defer saver.Wait()
	defer close(saves)
	saver.Go(func() { // so that a stalled disk delays no warning
		for encoded := range saves {
			_ = atomicfile.Write(path, encoded) // the journal raises the alarm for a failing disk
		}
	})
	var fault, badFile string
	var silentSince time.Time
	silence := time.Duration(settings.Quake.SilentMinutes) * time.Minute
	for first := true; ctx.Err() == nil; first = false {
		now := time.Now()
		news := desk.QuakeNews{Sound: t.quakeSound.Load()}
		telegrams, unreadable, err := folder.Scan(now)
		if ctx.Err() != nil {
			return
		}
		if len(unreadable) > 0 {
			badFile = unreadable[0].Error()
		} else if len(telegrams) > 0 {
			badFile = ""
		}
		news.Fault = badFile
		if err != nil {
			news.Fault = err.Error()
		}
		for _, telegram := range telegrams {
			judged := tracker.Judge(now, telegram, regions)
			t.Log.Info("telegram", "product", telegram.Product, "issued", telegram.IssuedAt, "verdict", judged.Verdict, "reason", judged.Reason)
			news.Judgements = append(news.Judgements, judged)
			if judged.Verdict == quake.Alarm && telegram.Status == quake.Real {
				t.Speaker.Pause(true)
			}
		}
		if silence > 0 && err == nil && now.Sub(folder.HeardAt()) >= silence {
			news.SilentSince = folder.HeardAt()
		}
		if first || len(telegrams) > 0 || news.Fault != fault || !news.SilentSince.Equal(silentSince) {
			news.Alerts = tracker.Alerts(now)
			fault = news.Fault
			silentSince = news.SilentSince
			t.Desk.TakeQuakeNews(news)
		}
		if len(telegrams) > 0 {
			encoded, _ := json.Marshal(tracker) // its times came from RFC 3339
			select {
			case <-saves:
			default:
			}
			saves <- encoded
		}
		select {
		case <-ctx.Done():
		case <-time.After(quakePoll):
		}
	}
}

func safetyCard(alert quake.Alert) string {
	if alert.Kind == quake.Tsunami {
		return "tsunami_safety"
	}
	return "quake_safety"
}

// Unwarned returns the connected text callers who have not had an alert's safety card. For an exercise, no real caller is among them.
func Unwarned(calls []*session.Call, alert quake.Alert) []*session.Call {
	warns := func(line session.Line) bool {
		isCard := line.Card != nil && line.Card.ID == safetyCard(alert)
		return isCard && line.Delivery != session.Failed && !line.At.Before(alert.Since.Truncate(time.Millisecond))
	}
	return slices.DeleteFunc(slices.Clone(calls), func(call *session.Call) bool {
		spared := alert.Status != quake.Real && call.Class() == session.Real
		return call.State() != session.Talking || call.Voice != nil || spared || slices.ContainsFunc(call.Chat, warns)
	})
}

// SendSafetyCard sends it to the Unwarned, each in their language.
func (t *Terminal) SendSafetyCard(alert quake.Alert) (err error) {
	deck := t.Triage.Deck()
	if deck.Card(safetyCard(alert)) == nil {
		deck = cards.BuiltIn()
	}
	for _, call := range Unwarned(t.Desk.Snapshot().Calls, alert) {
		err = errors.Join(err, t.Desk.Say(call.ID, deck.Message(deck.Card(safetyCard(alert)), call)))
	}
	return err
}
