package words

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

// Say picks from a wording. English falls back on Japanese.
func (l Lang) Say(wording session.Wording) string {
	return l.T(wording.Japanese, cmp.Or(wording.English, wording.Japanese))
}

// Value words what is known of a finding, with anything that the caller typed about it in quotes.
func (l Lang) Value(finding session.Finding) string {
	if finding.Outdated {
		finding.Outdated = false
		return l.T("（変化の前の答え）", "(before the change) ") + l.Value(finding)
	}
	if finding.Typed {
		return fmt.Sprintf(l.T("「%s」（入力）", "“%s” (typed)"), finding.Words.Japanese)
	}
	if finding.Quote == "" {
		return l.Say(finding.Words)
	}
	return Join(l.Say(finding.Words), fmt.Sprintf(l.T("「%s」（原文）", "“%s” (as typed)"), finding.Quote))
}

// Finding words a finding with its label.
func (l Lang) Finding(finding session.Finding) string {
	return l.Say(finding.Label) + l.T("：", ": ") + cmp.Or(l.Value(finding), l.T("（削除）", "(removed)"))
}

// Dangers words the danger signs among findings, or returns "". That never means that a call is safe.
func (l Lang) Dangers(findings []session.Finding) string {
	var dangers []session.Finding
	for _, finding := range findings {
		finding.Quote = ""
		sameWords := slices.IndexFunc(dangers, func(f session.Finding) bool { return f.Typed && finding.Typed && f.Words == finding.Words })
		switch {
		case sameWords >= 0: // they are quoted once
			dangers[sameWords].Label = session.Wording{Japanese: l.Say(dangers[sameWords].Label) + l.T("、", ", ") + l.Say(finding.Label)}
		case finding.Danger:
			dangers = append(dangers, finding)
		}
	}
	var reasons []string
	for _, danger := range dangers {
		reasons = append(reasons, l.Finding(danger))
	}
	return strings.Join(reasons, l.T("／", "; "))
}

func findingOf(findings []session.Finding, key string) session.Finding {
	if index := slices.IndexFunc(findings, func(f session.Finding) bool { return f.Key == key }); index >= 0 {
		return findings[index]
	}
	return session.Finding{}
}

// Kind names the kind of call as it is now known, in one short word.
func (l Lang) Kind(call *session.Call) string {
	if call.Voice != nil && call.Kind() == session.OtherKind && findingOf(call.Findings(), "kind").Key == "" {
		return l.T("不明", "Unknown")
	}
	return l.Service(call.Kind())
}

// Patient says who needs help, as far as that is known.
func Patient(call *session.Call) wire.Rescuee {
	findings := call.Findings()
	switch invitation := call.Invitation; {
	case findingOf(findings, "patient").Value == "self":
		return wire.Self
	case findingOf(findings, "patient").Value == "other":
		return wire.ThirdParty
	case invitation.Rescuee == wire.Self && invitation.Service != wire.Ambulance:
		return "" // 9.10 has "caller" in all other calls, whoever is hurt
	default:
		return invitation.Rescuee
	}
}

// notAtHome warns if the caller has answered "at home" but was located far from it, or returns "".
func (l Lang) notAtHome(call *session.Call) string {
	const margin = 300 // metres; a registered address is rarely exact
	home := call.Invitation.Caller.Person.Home
	places := Places(call)
	if findingOf(call.Findings(), "place").Value != "home" || call.Scene != (session.Scene{}) || len(places) == 0 || home == (wire.Point{}) ||
		places[0].Point == (wire.Point{}) {
		return ""
	}
	if metres := metresBetween(home, places[0].Point); metres > places[0].Accuracy+margin {
		return fmt.Sprintf(
			l.T("▲「自宅」との答えですが、位置は登録された自宅から %s 離れています", "▲ They answered “at home”, but are located %s from the registered home"),
			Distance(metres),
		)
	}
	return ""
}

// Stated returns where the caller says they are, or "". The registered address counts only if
// they have answered "at home", or chose their home and have said nothing else.
func (l Lang) Stated(call *session.Call) string {
	findings := call.Findings()
	place := findingOf(findings, "place")
	address := findingOf(findings, "address")
	chosenHome := slices.ContainsFunc(call.Invitation.Locations, func(at wire.Location) bool { return at.Name == wire.HomeName })
	home := call.Invitation.Caller.Person.Address
	switch atHome := place.Value == "home" || chosenHome && place.Value == "there"; {
	case atHome && address.Key != "" && home != "":
		return Join(l.Value(address), l.Value(place), l.T("登録住所：", "Registered as: ")+home)
	case atHome && address.Key == "", chosenHome && place.Key == "" && address.Key == "":
		return Join(cmp.Or(l.Value(place), l.T("自宅", "Home")), home)
	}
	return Join(l.Value(place), l.Value(address))
}

// digest is what another desk or system needs to know of a call.
type digest struct {
	place, kind, patient, dangers, said string
	findings, notes                     []string
}

func (l Lang) digest(call *session.Call) digest {
	findings := call.Findings()
	_, reasons := call.Urgency()
	d := digest{kind: cmp.Or(l.Value(findingOf(findings, "kind")), l.Service(call.Invitation.Service)), dangers: l.Dangers(reasons)}
	d.place = l.Stated(call)
	d.notes = call.Notes()
	if said := call.OwnWords(); said != "" {
		d.said = l.T("「"+said+"」", "“"+said+"”")
	}
	switch age := l.Value(findingOf(findings, "age")); Patient(call) {
	case wire.Self:
		d.patient = Join(l.T("本人", "The caller"), l.Name(call), l.AgeAndSex(call), age)
	case wire.ThirdParty:
		d.patient = Join(l.T("通報者以外", "Not the caller"), age)
	default:
		d.patient = age
	}
	for _, finding := range findings {
		if !finding.Typed && !slices.Contains([]string{"kind", "place", "address", "patient", "age"}, finding.Key) {
			d.findings = append(d.findings, l.Finding(finding))
		}
	}
	return d
}

// Summary returns the call for a dispatch system. Each line starts with our label, so that a
// caller's text cannot pass for a line of ours, or for a formula in a spreadsheet.
func (l Lang) Summary(call *session.Call, earlier ...*session.Call) string {
	d := l.digest(call)
	person := call.Invitation.Caller.Person
	var text strings.Builder
	add := func(label, value string) {
		if value != "" {
			text.WriteString(label + l.T("：", ": ") + textfold.OneLine(value, 4000) + "\n")
		}
	}
	if band := l.Band(call); band != "" {
		add("【"+band+"】", l.T("実際の緊急通報ではありません", "not a real emergency"))
	}
	when := DateTime(call.RangAt)
	if call.Invitation.Service == wire.Returning {
		when = Join(when, l.T("呼び返しへの応答", "returning our call-back"))
	}
	title := l.T("NET119 通報", "NET119 call")
	channel := Join(l.T("文字で対応", "by text only"), l.Language(call.Language), l.reach(person.Tel, person.Fax, ""))
	if call.Voice != nil {
		title = l.T("119 通報（音声）", "119 call (voice)")
		channel = l.voiceSummary(call.Voice)
	}
	add(title, when)
	place := call.Place()
	position := l.Where(call)
	if call.Scene != (session.Scene{}) {
		add(l.T("現場（確定）", "Scene (confirmed)"), Join(l.Headline(call), l.PinAddress(call)))
	} else if call.Voice == nil {
		add(l.T("測位による住所", "Address by position"), l.Address(place))
	}
	add(l.T("場所", "Place"), d.place)
	if v := call.Voice; v != nil {
		add(l.T("発信番号の登録地点", "Listed for the number"), Join(v.Site.Address, v.Site.Name()))
	} else {
		add(l.T("通報時の場所のメモ", "Memo with the location"), Memo(call))
	}
	if source := l.Source(call); source != "" {
		position = Join(l.Coordinates(call.Position().Point), source, l.NearestNumber(place), l.Landmark(place), l.Verdict(place))
	}
	add(l.T("位置", "Position"), position)
	add(l.T("位置の注意", "Doubts"), Join(l.Doubts(call, time.Now())...))
	for _, facility := range l.Needed(call) {
		add(facility.Label, facility.Where)
	}
	add(l.T("種別", "Kind"), d.kind)
	add(l.T("傷病者", "Patient"), d.patient)
	urgency, _ := call.Urgency()
	add(l.T("緊急度", "Urgency"), l.Urgency(urgency))
	add(l.T("緊急の兆候", "DANGER SIGNS"), d.dangers)
	add(l.T("聴取内容", "Findings"), strings.Join(d.findings, l.T("／", "; ")))
	add(l.T("通報者の言葉", "In their words"), d.said)
	if at := call.FirstAidAt(); !at.IsZero() {
		add(l.T("口頭指導", "First aid"), fmt.Sprintf(l.T("%s から", "since %s"), Clock(at)))
	}
	if at := call.DispatchedAt(); !at.IsZero() {
		add(l.T("出動指令済み", "Already dispatched"), Clock(at))
	}
	add(l.T("メモ", "Notes"), strings.Join(d.notes, l.T("／", "; ")))
	add(l.T("転送元の申し送り", "Transfer memo"), call.Invitation.ReferMemo)
	for _, other := range earlier[max(0, len(earlier)-3):] {
		before := l.digest(other)
		add(
			l.T("同じ通報者の以前の通報", "Their earlier call"),
			Join(DateTime(other.RangAt), l.Band(other), before.kind, before.dangers, before.said, before.place, Join(before.notes...)),
		)
	}
	add(l.T("通報者", "Caller"), Join(l.Name(call), channel))
	return text.String()
}

// ReferMemo returns what fits of the call into a Refer-Memo, the gravest first. The other center
// gets the INVITE's own fields anyway.
func ReferMemo(call *session.Call) string {
	d := Japanese.digest(call)
	if call.Scene != (session.Scene{}) {
		d.place = Join("現場 "+Japanese.Headline(call), Japanese.PinAddress(call), d.place)
	} else if name := call.BestFix().Name; call.Voice != nil && name != "" && !strings.Contains(d.place, name) { // it has the floor
		d.place = Join(name, d.place)
	} else if address := Japanese.Address(call.Place()); !strings.Contains(d.place, call.Place().Town) {
		d.place = Join(address, d.place)
	}
	others := slices.DeleteFunc(d.findings, func(finding string) bool { return strings.Contains(d.dangers, finding) })
	parts := slices.Concat(
		[]string{Japanese.Band(call), d.kind, d.dangers, Join(d.place, Memo(call)), textfold.OneLine(d.said, 30), d.patient},
		d.notes,
		others,
	)
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return textfold.OneLine(strings.ReplaceAll(strings.Join(parts, "。"), "  ", " "), wire.MaxMemo)
}
