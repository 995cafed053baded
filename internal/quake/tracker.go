package quake

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

const (
	// Past these, a telegram is stale and raises no alarm.
	earlyFresh, tsunamiFresh = 3 * time.Minute, 30 * time.Minute
	// For this long after its last telegram, something stays on the screen.
	earlyShown, noticeShown, tsunamiShown = 10 * time.Minute, time.Hour, 48 * time.Hour
	// The government asks for a week of care after a Nankai Trough advisory.
	nankaiShown = 7 * 24 * time.Hour

	memory    = 3 * 24 * time.Hour
	maxEvents = 500
	maxSeen   = 500 // telegrams of one event
)

// Verdict is what a telegram does at the desk.
type Verdict string

// The verdicts.
const (
	Alarm     Verdict = "alarm"
	Update    Verdict = "update" // shows without a sound
	Cancel    Verdict = "cancel"
	Duplicate Verdict = "duplicate"
	Ignored   Verdict = "ignored"
)

// Alert is what is shown of one event.
type Alert struct {
	Kind      Kind      `json:"kind"`
	Status    Status    `json:"status"`
	Area      Area      `json:"area"` // the worst of ours
	Epicentre string    `json:"epicentre"`
	Magnitude string    `json:"magnitude"`
	Since     time.Time `json:"since"`     // when it last grew graver
	IssuedAt  time.Time `json:"issued_at"` // of its last telegram
	Loud      bool      `json:"loud"`      // it has raised an alarm, and is still at warning level
	Withdrawn bool      `json:"withdrawn"`
}

// Until returns when it leaves the screen.
func (a Alert) Until() time.Time {
	switch {
	case a.Kind == Early || a.Withdrawn:
		return a.IssuedAt.Add(earlyShown)
	case a.Kind == Nankai && a.Area.Level >= Advisory:
		return a.IssuedAt.Add(nankaiShown)
	case a.Area.Level >= Advisory, a.Kind == Nankai:
		return a.IssuedAt.Add(tsunamiShown)
	}
	return a.IssuedAt.Add(noticeShown)
}

// Judgement is a verdict with its reason.
type Judgement struct {
	Verdict Verdict
	Reason  string // for Ignored and Duplicate
	Alert   Alert  // as it now stands, for the others
	News    bool   // our level or intensity has changed
}

// Tracker remembers the events. It is a released format, as JSON.
type Tracker struct {
	Events []*event `json:"events"`
}

type event struct {
	IDs     []string       `json:"ids"`
	Alert   Alert          `json:"alert"`
	Seen    []string       `json:"seen"`
	Serials map[string]int `json:"serials"` // the highest, by product
	Sounded map[string]int `json:"sounded"` // the gravest, by area
	Latest  time.Time      `json:"latest"`
	Closed  time.Time      `json:"closed,omitzero"` // by a cancellation
}

// identity is the same for a telegram and its repeats. A cancellation or a correction may use the last serial again.
func (t Telegram) identity() string {
	if t.Serial > 0 && !t.Cancels && !t.Corrects {
		return fmt.Sprint(t.Product, " ", t.Serial)
	}
	return fmt.Sprint(t.Product, " ", t.Serial, " ", t.Cancels, " ", t.IssuedAt.Unix())
}

func (tr *Tracker) eventOf(now time.Time, t Telegram) *event {
	tr.Events = slices.DeleteFunc(tr.Events, func(e *event) bool { return e == nil || now.Sub(e.Latest) > memory && !e.shown(now) })
	index := slices.IndexFunc(tr.Events, func(e *event) bool {
		// The Agency's tsunami telegram is one for the whole country, whichever earthquakes it is about, and so is that for the Nankai Trough.
		same := slices.ContainsFunc(t.Events, func(id string) bool { return slices.Contains(e.IDs, id) }) || t.Kind.nationwide() && !t.Cancels
		return e.Alert.Kind == t.Kind && e.Alert.Status == t.Status && same
	})
	if index < 0 {
		tr.Events = append(tr.Events[max(0, len(tr.Events)-maxEvents+1):], &event{IDs: t.Events, Alert: Alert{Kind: t.Kind, Status: t.Status}})
		index = len(tr.Events) - 1
	}
	e := tr.Events[index]
	if e.Serials == nil || e.Sounded == nil {
		e.Serials, e.Sounded = map[string]int{}, map[string]int{}
	}
	return e
}

// Judge takes a telegram at a time.
func (tr *Tracker) Judge(now time.Time, t Telegram, regions Regions) Judgement {
	e := tr.eventOf(now, t)
	if slices.Contains(e.Seen, t.identity()) {
		return Judgement{Verdict: Duplicate, Reason: "it has been seen before"}
	}
	e.Seen = append(e.Seen[max(0, len(e.Seen)-maxSeen+1):], t.identity())
	overtaken := t.Serial < e.Serials[t.Product] || t.Serial == 0 && t.IssuedAt.Before(e.Latest)
	e.Serials[t.Product] = max(e.Serials[t.Product], t.Serial)
	if t.IssuedAt.After(e.Latest) {
		e.Latest = t.IssuedAt
	}
	switch {
	case t.Cancels && (!overtaken || t.Serial > 0 && t.Kind == Early):
		e.Closed = t.IssuedAt
		return e.withdraw(now, t, "nothing of this event is shown")
	case overtaken:
		return Judgement{Verdict: Ignored, Reason: "a later report has overtaken it"}
	case !t.IssuedAt.After(e.Closed):
		return Judgement{Verdict: Ignored, Reason: "it has been cancelled"}
	}
	e.IDs = t.Events
	return e.take(now, t, regions)
}

func (e *event) shown(now time.Time) bool {
	return e.Alert.Area.Level != Nothing && !e.Alert.Withdrawn && now.Before(e.Alert.Until())
}

func (e *event) withdraw(now time.Time, t Telegram, otherwise string) Judgement {
	clear(e.Sounded)
	if !e.shown(now) {
		return Judgement{Verdict: Ignored, Reason: otherwise}
	}
	e.Alert.Withdrawn = true
	e.Alert.Loud = false
	e.Alert.IssuedAt = t.IssuedAt
	e.Alert.Since = now
	return Judgement{Verdict: Cancel, Alert: e.Alert, News: true}
}

func (e *event) take(now time.Time, t Telegram, regions Regions) Judgement {
	const notOurs = "it does not cover our regions"
	fresh := now.Sub(t.IssuedAt) <= earlyFresh || t.Kind.nationwide() && now.Sub(t.IssuedAt) <= tsunamiFresh
	var worst Area
	sounds := false
	for _, area := range t.Areas {
		if !regions.Covers(t.Kind, area) {
			continue
		}
		if area.severity() > worst.severity() {
			worst = area
		}
		switch {
		case area.Level >= Warning && area.severity() > e.Sounded[area.Code] && fresh:
			sounds = true
			e.Sounded[area.Code] = area.severity()
		case t.Kind.nationwide(): // one that is lowered sounds again if it is raised
			e.Sounded[area.Code] = min(e.Sounded[area.Code], area.severity())
		}
	}
	var before Alert
	if e.shown(now) {
		before = e.Alert
	}
	switch {
	case worst.Level == Nothing && (t.Kind.nationwide() || before.Area.Level == Nothing):
		return e.withdraw(now, t, notOurs)
	case t.IssuedAt.Before(before.IssuedAt) && !sounds:
		return Judgement{Verdict: Ignored, Reason: "a later report has overtaken it"}
	case worst.Level == Nothing, t.Kind == Early && worst.Level < before.Area.Level: // an early warning ends only by a cancellation
		worst = before.Area
	}
	next := Alert{
		Kind:      t.Kind,
		Status:    t.Status,
		Area:      worst,
		Epicentre: cmp.Or(t.Epicentre, before.Epicentre),
		Magnitude: cmp.Or(t.Magnitude, before.Magnitude),
		Since:     before.Since,
		IssuedAt:  t.IssuedAt,
		Loud:      sounds || before.Loud && worst.Level >= Warning,
	}
	if t.Assumed {
		next.Magnitude = ""
	}
	if !now.Before(next.Until()) {
		return Judgement{Verdict: Ignored, Reason: "it is stale"}
	}
	if sounds || worst.Level > before.Area.Level {
		next.Since = now
	}
	e.Alert = next
	if sounds {
		return Judgement{Verdict: Alarm, Alert: next, News: true}
	}
	return Judgement{Verdict: Update, Alert: next, News: worst.severity() != before.Area.severity()}
}

// Alerts returns what is to be shown, the gravest first, and real ones before exercises.
func (tr *Tracker) Alerts(now time.Time) (alerts []Alert) {
	for _, e := range tr.Events {
		if e != nil && e.Alert.Area.Level != Nothing && now.Before(e.Alert.Until()) {
			alerts = append(alerts, e.Alert)
		}
	}
	rank := func(a Alert) int {
		if a.Withdrawn {
			return 0
		}
		if a.Status == Real {
			return 1000 + a.Area.severity()
		}
		return a.Area.severity()
	}
	slices.SortStableFunc(alerts, func(a, b Alert) int { return cmp.Or(rank(b)-rank(a), b.IssuedAt.Compare(a.IssuedAt)) })
	return alerts
}
