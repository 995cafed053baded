// Package drill plays invented callers and neighbouring centers.
package drill

import (
	"context"
	"slices"
	"strings"
	"time"
	"unicode"

	"hinomi/internal/cards"
	"hinomi/internal/gateway"
	"hinomi/internal/textfold"
	"hinomi/session/wire"
)

// Script is an invented caller.
type Script struct {
	Invitation wire.Invitation
	History    []gateway.Earlier // with the center that transfers the call to us
	Opening    Line
	Taps       []string      // the cards' answers that are true of this caller
	Facts      []Fact        // for questions that are typed
	BetterFix  wire.Location // reported after the first reply, if it is set
	Photo      func() []byte // sent after the first reply, if it is set
}

// Line is something that the caller says, in the language in which they were addressed.
type Line struct{ Japanese, English string }

// Fact answers any question that holds one of its cues.
type Fact struct {
	Cues    []string
	Answer  Line
	Options []string // to tap if offered, best first
}

// Stage is where scripts are played.
type Stage struct {
	Caller  *gateway.Caller
	Deck    *cards.Deck   // by which cards are recognised
	Pace    time.Duration // that a person takes to act
	English bool          // the language in which callers open
}

// Call rings the center and acts the caller until ctx ends.
func (s Stage) Call(ctx context.Context, script Script) *gateway.Dialog {
	a := actor{s, script, s.Caller.Dial(script.Invitation)}
	go a.play(ctx)
	return a.dialog
}

type actor struct {
	Stage
	Script
	dialog *gateway.Dialog
}

func (a actor) play(ctx context.Context) {
	if _, answered := await(ctx, a.dialog.Ended, a.dialog.Answered); answered {
		go a.actNeighbours(ctx)
		a.talk(ctx)
	}
	if _, asked := await(ctx, nil, a.dialog.CalledBack); asked {
		again := a.Script
		again.Invitation.Service, again.Invitation.Rescuee, again.Invitation.ReferredBy, again.Invitation.ReferMemo = wire.Returning, wire.Self, "", ""
		again.Opening, again.History, again.Photo = Line{"メール 見た。まだ 助け 必要", "I saw your mail. I still need help"}, nil, nil
		if _, opened := await(ctx, nil, time.After(3*a.Pace)); opened {
			a.Call(ctx, again)
		}
	}
}

// pause reports whether the call is still open after a person's delay.
func (a actor) pause(ctx context.Context) bool {
	_, open := await(ctx, a.dialog.Ended, time.After(a.Pace))
	return open
}

func (a actor) talk(ctx context.Context) {
	a.dialog.Replay(a.History)
	a.dialog.SetPresence(wire.Online)
	english := a.English || a.Invitation.Language == "en"
	if a.pause(ctx) {
		a.dialog.Say(a.Opening.in(english))
	}
	for replied := false; ; {
		message, open := await(ctx, a.dialog.Ended, a.dialog.Messages)
		if !open {
			return
		}
		reply := a.reply(a.Deck, message)
		if reply == "" || !a.pause(ctx) {
			continue
		}
		if !replied && a.BetterFix != (wire.Location{}) {
			a.dialog.Move(a.BetterFix)
		}
		if a.dialog.Say(reply); !replied && a.Photo != nil {
			a.dialog.SendPhoto(a.Photo())
		}
		replied = true
	}
}

// await receives from source, unless ended closes or ctx ends first.
func await[T any](ctx context.Context, ended <-chan struct{}, source <-chan T) (value T, ok bool) {
	select {
	case value = <-source:
		return value, true
	case <-ended:
	case <-ctx.Done():
	}
	return value, false
}

func (l Line) in(english bool) string {
	if english {
		return l.English
	}
	return l.Japanese
}

// reply returns "" for a card that needs none.
func (s Script) reply(deck *cards.Deck, message wire.Content) string {
	card := deck.Recognise(message.Body)
	switch {
	case card != nil && card.Finding == "":
		return ""
	case card != nil && len(card.Answers) > 0 && len(card.Answers) == len(message.Options):
		for _, tap := range append(slices.Clip(s.Taps), "dont_know", "can_read", "not_yet", card.Answers[0]) {
			if index := slices.Index(card.Answers, tap); index >= 0 {
				return wire.WithoutRuby(message.Options[index])
			}
		}
	}
	return s.replyInWords(message, card != nil)
}

func (s Script) replyInWords(message wire.Content, asked bool) string {
	text := strings.ToLower(wire.WithoutRuby(message.Body))
	asked = asked || len(message.Options) > 0 || textfold.HoldsAny(text, []string{"?", "？", "教え", "おしえ"}) || strings.HasSuffix(strings.TrimRight(text, "。"), "か")
	fact := Fact{Answer: Line{"わかった。待つ", "OK. I will wait"}}
	if asked {
		fact = Fact{Answer: Line{"わからない", "I don't know"}, Options: []string{"わからない", "I don't know"}}
		if index := slices.IndexFunc(s.Facts, func(f Fact) bool { return textfold.HoldsAny(text, f.Cues) }); index >= 0 {
			fact = s.Facts[index]
		}
	}
	for _, wanted := range fact.Options {
		for _, option := range message.Options {
			if option = wire.WithoutRuby(option); strings.EqualFold(option, wanted) {
				return option
			}
		}
	}
	return fact.Answer.in(!strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxLatin1 }))
}
