package report

import (
	"slices"
	"strings"
	"time"

	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// Printer words calls for a terminal.
type Printer struct {
	words.Lang
	CenterName    func(id string) string
	PhotoPath     func(session.Photo) string
	RecordingPath func(session.Recording) string
}

// Listed returns one line about a call.
func (p Printer) Listed(call storage.Summary) string {
	var band, erased string
	if call.Class != session.Real {
		band = "【" + p.Class(call.Class) + "】"
	}
	if call.Erased {
		erased = p.T("（消去済み）", "(erased)")
	}
	return textfold.Inert(
		words.Join(
			words.DateTime(call.RangAt),
			call.CallID,
			band,
			p.Service(call.Kind),
			p.Result(call.Outcome, call.AnsweredAt),
			call.Name,
			call.Address,
			erased,
		),
	) + "\n"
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
	for _, fact := range p.Facts(call) {
		if fact.Value != "" {
			text.WriteString(textfold.Inert(words.Join(fact.Label+":", fact.Value)) + "\n")
		}
	}
	text.WriteString("\n")
	for _, line := range call.Chat {
		text.WriteString(words.Clock(line.At) + "  " + textfold.Inert(p.line(line)) + "\n")
	}
	for _, annotation := range call.Annotations {
		text.WriteString(p.T("追記  ", "Annotation  ") + textfold.Inert(p.Annotation(annotation)) + "\n")
	}
	return text.String()
}

// Facts returns the head of a record. Some values may be empty.
func (p Printer) Facts(call *session.Call) []words.Fact {
	invitation := call.Invitation
	var facts []words.Fact
	add := func(label, value string) { facts = append(facts, words.Fact{Label: label, Value: value}) }
	addTime := func(label string, at time.Time) {
		if !at.IsZero() {
			add(label, words.DateTime(at)+" JST")
		}
	}
	add("Call-ID", call.ID)
	add(p.T("種別", "Kind"), words.Join(p.Kind(call), p.Rescuee(words.Patient(call))))
	add(p.T("結果", "Outcome"), p.Result(call.Outcome, call.AnsweredAt))
	add(p.T("指令員", "Operators"), strings.Join(call.Operators(), p.T("、", ", ")))
	addTime(p.T("着信", "Rang"), call.RangAt)
	addTime(p.T("応答", "Answered"), call.AnsweredAt)
	add(p.T("応答した卓", "Desk"), call.Desk)
	for i, dispatch := range call.Dispatches {
		add(p.DispatchName(i), words.Join(words.DateTime(dispatch.At)+" JST", p.SinceRinging(call, dispatch.At), p.Receipts(dispatch)))
	}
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
		add(
			p.T("位置", "Location"),
			words.Join(words.Clock(place.At), p.Coordinates(place.Point), p.Method(place.Location), p.PlaceName(place.Location), place.Memo),
		)
	}
	add(p.T("通報者", "Caller"), words.Join(p.Name(call), invitation.Caller.Person.Kana))
	facts = append(facts, p.Profile(call, p.CenterName)...)
	findings := call.Findings()
	facts = append(facts, words.Fact{Label: p.T("緊急の兆候", "Danger signs"), Value: p.Dangers(findings), Urgent: true})
	for _, finding := range findings {
		add(p.T("聴取内容", "Finding"), p.Finding(finding))
	}
	for _, transfer := range call.Transfers {
		add(
			p.T("転送", "Transfer"),
			words.Join(words.Clock(transfer.AskedAt), p.Transfer(transfer, p.CenterName(transfer.To)), p.Approval(transfer.Referral)),
		)
	}
	for _, guess := range call.Guesses {
		add(p.T("電文の不備", "Faulty data"), p.Guess(guess))
	}
	return facts
}

// Event words a line that is not a message.
func (p Printer) Event(line session.Line) string {
	if line.Kind == session.TransferLine && line.Transfer.Stage == session.Requested {
		return words.Join(p.Notice(line, p.CenterName), line.Transfer.Memo)
	}
	return p.Notice(line, p.CenterName)
}

func (p Printer) line(line session.Line) string {
	if line.Recording != nil && line.Recording.SHA256 != "" {
		return "-- " + words.Join(p.Event(line), p.RecordingPath(*line.Recording))
	}
	if !line.IsMessage() {
		return "-- " + p.Event(line)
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
		return words.Join(p.T("取得できず", "not fetched"), p.Reword(line.Photo.Fault), line.Text)
	}
	return words.Join(p.T("取得中", "being fetched"), line.Text)
}
