package session

import (
	"slices"
	"time"
)

// Prompt is a card that is read out to a voice caller, with what they answered.
type Prompt struct {
	Card   Card   `json:"card"`
	Open   bool   `json:"open,omitempty"`   // picked, and still to be read out
	Chosen int    `json:"chosen,omitempty"` // 1 + the index of the answer, or 0
	Heard  string `json:"heard,omitempty"`  // the answer in the dispatcher's words
}

// Prompt records one. It takes the place of any that is Open. The last answer may come after the call's end.
func (t *Terminal) Prompt(now time.Time, callID string, prompt Prompt) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if d.call.Voice == nil || d.call.AnsweredAt.IsZero() {
			return ErrWrongState
		}
		t.record(d, prompted{prompt})
		return nil
	})
}

// OpenPrompt returns the card that has been picked to be read out next, or nil.
func (c *Call) OpenPrompt() *Card { return c.openPrompt }

type prompted struct {
	Prompt
}

func (prompted) kind() string { return "prompted" }
func (f prompted) apply(d *dialog, at time.Time) {
	d.call.openPrompt = nil
	if f.Open {
		d.call.openPrompt = &f.Card
		return
	}
	line := Line{Kind: PromptLine, At: at, Card: &f.Card}
	if f.Chosen > 0 && f.Chosen <= len(f.Card.Answers) {
		answer := f.Card.Answers[f.Chosen-1]
		line.Chosen = f.Chosen
		line.Gloss = answer.Words
		line.Findings = slices.Clone(answer.Findings)
	} else {
		line.Gloss.Japanese = f.Heard
		if f.Heard != "" && f.Card.Asks.Key != "" {
			line.Findings = []Finding{{Key: f.Card.Asks.Key, Label: f.Card.Asks.Label, Words: line.Gloss}}
		}
	}
	d.addLine(line)
}
