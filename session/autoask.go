package session

import "time"

// AskStop is why questions have stopped going out by themselves. It is the Text of an AutoAskLine.
type AskStop string

// The reasons.
const (
	StoppedByKey      AskStop = "key"       // the dispatcher switched it off
	StoppedByDanger   AskStop = "danger"    // an answer was a danger sign
	StoppedByWords    AskStop = "words"     // the caller sent something other than a tap
	StoppedByFirstAid AskStop = "first-aid" // the next card is first aid
	StoppedByTyping   AskStop = "typing"    // the dispatcher began to type
	StoppedAtEnd      AskStop = "end"       // no new question is left
)

// StartAutoAsking notes that the next question is to go out by itself after each tap. The terminal itself sends none.
func (t *Terminal) StartAutoAsking(now time.Time, callID string) (Output, error) {
	return t.actIn(now, callID, Talking, func(d *dialog) error {
		if d.call.Voice != nil {
			return ErrWrongState
		}
		if !d.call.AutoAsking {
			t.record(d, autoAskSwitched{On: true})
		}
		return nil
	})
}

// StopAutoAsking ends that, if it is on.
func (t *Terminal) StopAutoAsking(now time.Time, callID string, why AskStop) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if d.call.AutoAsking {
			t.record(d, autoAskSwitched{Why: why})
		}
		return nil
	})
}

type autoAskSwitched struct {
	On  bool    `json:"on"`
	Why AskStop `json:"why,omitempty"`
}

func (autoAskSwitched) kind() string { return "auto-ask" }
func (f autoAskSwitched) apply(d *dialog, at time.Time) {
	d.call.AutoAsking = f.On
	d.addLine(Line{Kind: AutoAskLine, At: at, On: f.On, Text: string(f.Why)})
}
