package desk

import (
	"time"

	"hinomi/internal/quake"
	"hinomi/internal/text/words"
	"hinomi/session"
)

// The warning's sound comes before the ringtone, and so is short.
const quakeSoundLength = 4 * time.Second

// QuakeNews is what has come of some telegrams.
type QuakeNews struct {
	Judgements  []quake.Judgement
	Alerts      []quake.Alert // all that is now shown
	Fault       string        // why telegrams may be missed
	SilentSince time.Time     // zero unless the receiver has been silent for too long
	Sound       bool
}

// TakeQuakeNews shows it and journals it, in the live calls too.
func (d *Desk) TakeQuakeNews(news QuakeNews) {
	d.post(func(now time.Time) {
		state := d.edit()
		if news.Fault != "" && news.Fault != state.QuakeFault {
			d.take(now, session.Output{Events: []session.Event{session.Entry{At: now, Kind: "quake-fault", Subject: news.Fault}.Event()}})
		}
		if !news.SilentSince.IsZero() && state.QuakeSilentSince.IsZero() {
			d.take(now, session.Output{Events: []session.Event{session.Entry{At: now, Kind: "quake-silent"}.Event()}})
		}
		state.Alerts = news.Alerts
		state.QuakeFault = news.Fault
		state.QuakeSilentSince = news.SilentSince
		for _, judged := range news.Judgements {
			if judged.Verdict == quake.Ignored || judged.Verdict == quake.Duplicate {
				continue
			}
			if judged.Verdict == quake.Alarm && news.Sound {
				state.quakeUntil = now.Add(quakeSoundLength)
			}
			subject := judged.Alert.Line(words.Japanese) + words.BothDivider + judged.Alert.Line(words.English)
			entry := session.Entry{At: now, Kind: "quake-" + string(judged.Verdict), Subject: subject}
			d.take(now, session.Output{Events: []session.Event{entry.Event()}})
			if judged.News {
				d.take(now, d.calls.Announce(now, judged.Alert.Wording()))
			}
		}
	})
}
