// Package gatewayreport judges a gateway by TS-1022, from the frames that the journal has of its calls.
//
// A report holds no personal data. Every word in it is our own, and all that it takes from a call is counts and,
// for a test call, the time of a frame.
package gatewayreport

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"hinomi/internal/gateway/rules"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

// Report collects calls. The zero Report is empty.
type Report struct {
	calls    int
	times    []time.Time // of each frame, by its number less one; zero unless its call was a test
	tally    rules.Tally
	guessed  map[string]int // frames, by the field
	features map[int]int    // calls, by the index in features
}

// Add takes the events of one call. It passes over a voice call, one of the acceptance test, and one whose frames are at another desk.
func (r *Report) Add(events []session.Event) {
	call, _ := session.Fold(events) // damaged events leave the frames as they are
	if call == nil || call.Voice != nil || strings.HasSuffix(call.ID, rules.SeriesDomain) {
		return
	}
	var log []rules.Frame
	for _, event := range events {
		if event.Kind == session.FrameIn || event.Kind == session.FrameOut {
			var at time.Time
			if call.Invitation.Test == 1 {
				at = event.At
			}
			r.times = append(r.times, at)
			log = append(log, rules.Read(len(r.times), event.At, event.Kind == session.FrameOut, event.Data))
		}
	}
	if len(log) > 0 {
		r.calls++
		rules.OfGateway(log, &r.tally)
		r.read(log)
	}
}

// read counts what had to be guessed in a call, and the features that it shows.
func (r *Report) read(log []rules.Frame) {
	if r.guessed == nil {
		r.guessed, r.features = map[string]int{}, map[int]int{}
	}
	var received []wire.Frame
	for _, frame := range log {
		if frame.ByTerminal {
			continue
		}
		read, err := wire.Parse(frame.Raw)
		if err != nil {
			read, _ = wire.Salvage(frame.Raw)
		}
		received = append(received, read)
		for _, guess := range read.Guesses {
			r.guessed[guess.Field]++ // the name is the reader's own, and the value is left out
		}
	}
	for i, f := range features {
		if slices.ContainsFunc(received, f.shownBy) {
			r.features[i]++
		}
	}
}

// Calls counts the calls that were judged.
func (r *Report) Calls() int { return r.calls }

// Text returns the report.
func (r *Report) Text(l words.Lang) string {
	var departures, kept, guesses, seen, unseen []string
	for _, line := range r.tally.Lines() {
		if line.Broken {
			departures = append(departures, words.Join(line.Text(l), r.evidence(l, line.Breaches)))
		} else {
			kept = append(kept, words.Join(line.Text(l), r.evidence(l, line.Kept)))
		}
	}
	for _, field := range slices.Sorted(maps.Keys(r.guessed)) {
		guesses = append(guesses, fmt.Sprintf(l.T("%s  %d 回", "%s  times: %d"), field, r.guessed[field]))
	}
	for i, f := range features {
		name := fmt.Sprintf("%-7s %s", f.section, l.T(f.japanese, f.english))
		if r.features[i] > 0 {
			seen = append(seen, fmt.Sprintf(l.T("%s  通報 %d 件", "%s  calls: %d"), name, r.features[i]))
		} else {
			unseen = append(unseen, name)
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, l.T("ゲートウェイの確認 TS-1022\n通報 %d 件、電文 %d 件。個人情報は含みません。\n",
		"A gateway against TS-1022\nCalls: %d. Frames: %d. This report holds no personal data.\n"), r.calls, len(r.times))
	section := func(heading string, lines []string) {
		if len(lines) == 0 {
			lines = []string{l.T("なし", "None")}
		}
		fmt.Fprintf(&text, "\n%s\n  %s\n", heading, strings.Join(lines, "\n  "))
	}
	section(l.T("仕様と異なる点", "Departures from the specification"), departures)
	section(l.T("端末が推測で補ったフィールド", "Fields that the terminal had to guess"), guesses)
	section(l.T("まだ確認できていない機能", "Features not yet seen"), unseen)
	section(l.T("確認できた機能", "Features seen"), seen)
	section(l.T("仕様どおりだった点", "Rules that were kept"), kept)
	return text.String()
}

// evidence counts frames, and says when one of them came, by which the operator can find it in the gateway's own log.
func (r *Report) evidence(l words.Lang, frames []int) string {
	text := fmt.Sprintf(l.T("電文 %d 件", "frames: %d"), len(frames))
	for _, number := range frames {
		if at := r.times[number-1]; !at.IsZero() {
			return text + l.T("、例 ", ", as at ") + words.DateTime(at) + " JST"
		}
	}
	return text
}
