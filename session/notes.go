package session

import (
	"strings"
	"time"
)

// Correct sets a finding in the dispatcher's words. One without Words takes the finding away.
func (t *Terminal) Correct(now time.Time, callID string, finding Finding) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		finding.Quote = ""
		t.record(d, corrected{finding})
		return nil
	})
}

// Note adds a remark for the record. It is never sent.
func (t *Terminal) Note(now time.Time, callID, text string) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		text = strings.TrimSpace(text)
		if text == "" {
			return ErrEmpty
		}
		t.record(d, noted{text})
		return nil
	})
}

// Notes returns the dispatcher's remarks, oldest first.
func (c *Call) Notes() (notes []string) {
	for i := range c.Chat {
		if c.Chat[i].Kind == NoteLine {
			notes = append(notes, c.Chat[i].Text)
		}
	}
	return notes
}

// SwitchLanguage sets the language in which cards go out.
func (t *Terminal) SwitchLanguage(now time.Time, callID, language string) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if language != d.call.Language {
			t.record(d, languageSwitched{language})
		}
		return nil
	})
}

type corrected struct {
	Finding Finding `json:"finding"`
}

func (corrected) kind() string { return "corrected" }
func (f corrected) apply(d *dialog, at time.Time) {
	d.addLine(Line{Kind: CorrectedLine, At: at, Findings: []Finding{f.Finding}})
}

type noted struct {
	Text string `json:"text"`
}

func (noted) kind() string                    { return "noted" }
func (f noted) apply(d *dialog, at time.Time) { d.addLine(Line{Kind: NoteLine, At: at, Text: f.Text}) }

type languageSwitched struct {
	Language string `json:"language"`
}

func (languageSwitched) kind() string { return "language" }
func (f languageSwitched) apply(d *dialog, at time.Time) {
	d.call.Language = f.Language
	d.addLine(Line{Kind: LanguageLine, At: at, Text: f.Language})
}

// Announce adds to every live call something that has happened outside it, such as an earthquake warning.
func (t *Terminal) Announce(now time.Time, words Wording) Output {
	t.now = now
	for _, d := range t.dialogs {
		if d.call.State() != Ended {
			t.record(d, announced{words})
		}
	}
	return t.flush()
}

type announced struct {
	Words Wording `json:"words"`
}

func (announced) kind() string { return "announced" }
func (f announced) apply(d *dialog, at time.Time) {
	d.addLine(Line{Kind: AnnouncementLine, At: at, Gloss: f.Words})
}
