package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
)

// Printer words calls for a terminal.
type Printer struct {
	words.Lang
	CenterName func(id string) string
	PhotoPath  func(session.Photo) string
}

// Summary returns one line about a call.
func (p Printer) Summary(call *session.Call) string {
	return inert(words.Join(words.DateTime(call.RangAt), call.ID, p.band(call), p.Kind(call), p.Standing(call), p.Name(call))) + "\n"
}

func (p Printer) band(call *session.Call) string {
	if band := p.Band(call); band != "" {
		return "【" + band + "】"
	}
	return ""
}

// Text returns the whole call.
func (p Printer) Text(call *session.Call) string {
	var text strings.Builder
	if band := p.band(call); band != "" {
		text.WriteString("//////// " + band + " " + p.T("実際の緊急通報ではありません", "Not a real emergency") + " ////////\n")
	}
	for _, fact := range p.facts(call) {
		if fact.Value != "" {
			text.WriteString(inert(words.Join(fact.Label+":", fact.Value)) + "\n")
		}
	}
	text.WriteString("\n")
	for _, line := range call.Chat {
		text.WriteString(words.Clock(line.At) + "  " + inert(p.line(line)) + "\n")
	}
	return text.String()
}

func (p Printer) facts(call *session.Call) []words.Fact {
	invitation := call.Invitation
	var facts []words.Fact
	add := func(label, value string) { facts = append(facts, words.Fact{Label: label, Value: value}) }
	addTime := func(label string, at time.Time) {
		if !at.IsZero() {
			add(label, words.DateTime(at)+" JST")
		}
	}
	add("Call-ID", call.ID)
	add(p.T("種別", "Kind"), words.Join(p.Service(invitation.Service), p.Rescuee(invitation.Rescuee)))
	add(p.T("結果", "Outcome"), p.Standing(call))
	addTime(p.T("着信", "Rang"), call.RangAt)
	addTime(p.T("応答", "Answered"), call.AnsweredAt)
	addTime(p.T("終了", "Ended"), call.EndedAt)
	add(p.T("転送元", "Transferred by"), words.Join(p.CenterName(invitation.ReferredBy), invitation.ReferMemo))
	if call.Scene != (session.Scene{}) {
		add(p.T("現場", "Scene"), words.Join(call.Scene.Name, p.Coordinates(call.Scene.Point), p.Source(call)))
	}
	add(p.T("住所", "Address"), words.Join(call.Place().Prefecture, p.Address(call.Place()), p.Landmark(call.Place())))
	add(p.T("管轄", "Jurisdiction"), p.Jurisdiction(call.Place(), p.CenterName))
	places := words.Places(call)
	if len(places) == 0 {
		add(p.T("位置", "Location"), p.Where(call))
	}
	slices.SortStableFunc(places, func(a, b words.Place) int { return a.At.Truncate(time.Second).Compare(b.At.Truncate(time.Second)) })
	for _, place := range places {
		add(p.T("位置", "Location"), words.Join(words.Clock(place.At), p.Coordinates(place.Point), p.Method(place.Location), p.PlaceName(place.Location), place.Memo))
	}
	add(p.T("通報者", "Caller"), words.Join(p.Name(call), invitation.Caller.Person.Kana))
	facts = append(facts, p.Profile(call, p.CenterName)...)
	findings := call.Findings()
	add(p.T("緊急の兆候", "Danger signs"), p.Dangers(findings))
	for _, finding := range findings {
		add(p.T("聴取内容", "Finding"), p.Finding(finding))
	}
	for _, guess := range call.Guesses {
		add(p.T("電文の不備", "Faulty data"), p.Guess(guess))
	}
	return facts
}

func (p Printer) line(line session.Line) string {
	if !line.IsMessage() {
		if line.Kind == session.TransferLine && line.Transfer.Stage == session.Requested {
			return "-- " + words.Join(p.Notice(line, p.CenterName), line.Transfer.Memo)
		}
		return "-- " + p.Notice(line, p.CenterName)
	}
	text := wire.WithoutRuby(line.Text)
	if line.Kind == session.PhotoLine {
		text = p.T("（写真）", "(photo) ") + p.photo(line)
	}
	if gloss := p.Gloss(line); gloss != "" {
		text += " (" + gloss + ")"
	}
	for i, option := range line.Options {
		mark := ""
		if i+1 == line.Chosen {
			mark = "✓"
		}
		text += " [" + mark + wire.WithoutRuby(option) + "]"
	}
	return words.Join(p.Speaker(line, p.CenterName)+": "+text, p.Delivery(line))
}

func (p Printer) photo(line session.Line) string {
	switch {
	case line.Photo.SHA256 != "":
		return p.PhotoPath(line.Photo)
	case line.Photo.Fault != "":
		return words.Join(p.T("取得できず", "not fetched"), line.Photo.Fault, line.Text)
	}
	return words.Join(p.T("取得中", "being fetched"), line.Text)
}

// Journal returns a call's entries as they are stored, one a line.
func Journal(events []session.Event) string {
	var text strings.Builder
	for _, event := range events {
		fmt.Fprintf(&text, "%s  %-12s %s\n", event.At.In(wire.JST()).Format("2006-01-02T15:04:05.000-0700"), event.Kind, inert(words.Join(event.Operator, string(event.Data))))
	}
	return text.String()
}

// inert spells out control characters, so that a caller's text can neither steer the terminal
// nor pass for a line of the record.
func inert(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}
