// Package drill plays invented callers.
package drill

import (
	"context"
	"slices"
	"strings"
	"time"
	"unicode"

	"hinomi/internal/gateway"
	"hinomi/session/wire"
)

const typingTime = 1200 * time.Millisecond

// Script is an invented caller.
type Script struct {
	Invitation wire.Invitation
	Opening    Line
	BetterFix  wire.Location // reported after the first exchange, if it is set
	Facts      []Fact
}

// Line is something that the caller says, in the language in which they were addressed.
type Line struct{ Japanese, English string }

// Fact answers any question that holds one of its cues.
type Fact struct {
	Cues    []string
	Answer  Line
	Options []string // to tap if offered, best first
}

// Call rings the center and acts the caller until the call or ctx ends. english is the language
// of the opening line.
func (s Script) Call(ctx context.Context, caller *gateway.Caller, english bool) *gateway.Dialog {
	dialog := caller.Dial(s.Invitation)
	go s.play(ctx, dialog, english)
	return dialog
}

func (s Script) play(ctx context.Context, dialog *gateway.Dialog, english bool) {
	say := func(text string) {
		if _, ok := await(ctx, dialog, time.After(typingTime)); ok {
			dialog.Say(text)
		}
	}
	if _, ok := await(ctx, dialog, dialog.Answered); !ok {
		return
	}
	dialog.SetPresence(wire.Online)
	say(s.Opening.in(english))
	for fix := s.BetterFix; ; fix = (wire.Location{}) {
		message, ok := await(ctx, dialog, dialog.Messages)
		if !ok {
			return
		}
		if fix != (wire.Location{}) {
			dialog.Move(fix)
		}
		say(s.reply(message))
	}
}

// await receives from source, unless the call or ctx ends first.
func await[T any](ctx context.Context, dialog *gateway.Dialog, source <-chan T) (value T, ok bool) {
	select {
	case value = <-source:
		return value, true
	case <-dialog.Ended:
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

func (s Script) reply(message wire.Content) string {
	text := strings.ToLower(wire.WithoutRuby(message.Body))
	asked := len(message.Options) > 0 || strings.ContainsAny(text, "?？") || strings.HasSuffix(strings.TrimRight(text, "。"), "か") ||
		strings.Contains(text, "教え") || strings.Contains(text, "おしえ")
	fact := Fact{Answer: Line{"わかった。待つ", "OK. I will wait"}}
	if asked {
		fact = Fact{Answer: Line{"わからない", "I don't know"}, Options: []string{"わからない", "I don't know"}}
		if index := slices.IndexFunc(s.Facts, func(f Fact) bool { return holdsAny(text, f.Cues) }); index >= 0 {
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

func holdsAny(text string, cues []string) bool {
	return slices.ContainsFunc(cues, func(cue string) bool { return strings.Contains(text, cue) })
}
