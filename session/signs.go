package session

import (
	"slices"
	"time"
)

// SetSigns records the danger signs that were found in the caller's line with this serial. A line
// takes signs once, so judging it again after a restart brings back none that was dismissed.
func (t *Terminal) SetSigns(now time.Time, callID string, serial int, signs []Finding) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if line := d.lineWith(serial); line != nil && !line.signed && len(signs) > 0 {
			t.record(d, signsFound{serial, signs})
		}
		return nil
	})
}

// DismissSign takes back the typed danger sign with this key. Later words can raise it again.
func (t *Terminal) DismissSign(now time.Time, callID, key string) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		findings := d.call.Findings()
		index := slices.IndexFunc(findings, func(f Finding) bool { return f.Typed && f.Key == key })
		if index < 0 {
			return ErrWrongState
		}
		t.record(d, signDismissed{key, findings[index].Label})
		return nil
	})
}

func (d *dialog) lineWith(serial int) *Line {
	for i := range d.call.Chat {
		if d.call.Chat[i].Serial == serial {
			return &d.call.Chat[i]
		}
	}
	return nil
}

type signsFound struct {
	Serial int       `json:"serial"`
	Signs  []Finding `json:"signs"`
}

func (signsFound) kind() string { return "signs" }
func (f signsFound) apply(d *dialog, _ time.Time) {
	if line := d.lineWith(f.Serial); line != nil {
		line.Signs, line.signed = f.Signs, true
	}
}

type signDismissed struct {
	Key   string  `json:"key"`
	Label Wording `json:"label"`
}

func (signDismissed) kind() string { return "sign-dismissed" }
func (f signDismissed) apply(d *dialog, at time.Time) {
	for i := range d.call.Chat {
		line := &d.call.Chat[i]
		line.Signs = slices.DeleteFunc(slices.Clone(line.Signs), func(sign Finding) bool { return sign.Key == f.Key })
	}
	d.addLine(Line{Kind: DismissedLine, At: at, Gloss: f.Label})
}
