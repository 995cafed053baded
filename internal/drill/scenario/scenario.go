// Package scenario reads the files that describe drills: who calls, what they know, and what a
// dispatcher should find out.
package scenario

import (
	"cmp"
	"slices"

	"hinomi/internal/base/tomlfile"
	"hinomi/session"
	"hinomi/session/wire"
)

// Scenario is a file that has been checked. It is never changed.
type Scenario struct {
	ID     string `toml:"-"` // the file's name
	Title  Text   `toml:"title"`
	Brief  Text   `toml:"brief"`  // shown before the drill
	Lesson Text   `toml:"lesson"` // and after it
	Quake  Quake  `toml:"quake"`
	Calls  []Call `toml:"calls"`

	file *tomlfile.File
}

// Quake is an early warning with which a drill starts. The zero Quake is none.
type Quake struct {
	Epicentre string `toml:"epicentre"`
	Intensity string `toml:"intensity"`
}

// Text is one thing said in either language, or both.
type Text struct {
	Ja string `toml:"ja"`
	En string `toml:"en"`
}

// In falls back to the language that there is.
func (t Text) In(english bool) string {
	if english {
		return cmp.Or(t.En, t.Ja)
	}
	return cmp.Or(t.Ja, t.En)
}

// Wording returns the text for the screen.
func (t Text) Wording() session.Wording {
	return session.Wording{Japanese: t.In(false), English: t.In(true)}
}

// Place is a place relative to the center's area.
type Place string

// The places.
const (
	Inside     Place = "inside" // a different spot for each call
	Home       Place = "home"   // the same, chosen by the caller as their registered home
	JustInside Place = "just_inside_border"
	JustOver   Place = "just_over_border"
	Nowhere    Place = "nowhere" // the phone has no location
)

// The kinds of voice call.
const (
	Phone   = "phone"
	Roaming = "roaming"
)

// Call is one caller. Times are in seconds.
type Call struct {
	After int `toml:"after"` // from the start of the drill

	Name     string         `toml:"name"`
	Kana     string         `toml:"kana"`
	Sex      string         `toml:"sex"`
	Age      int            `toml:"age"`
	Language string         `toml:"language"`
	Contacts []wire.Contact `toml:"contacts"`

	Voice      string `toml:"voice"` // empty for a text call
	Kind       string `toml:"kind"`
	ThirdParty bool   `toml:"third_party"`
	Test       bool   `toml:"test"`
	Insecure   bool   `toml:"insecure"`
	WAP2       bool   `toml:"wap2"`     // a feature phone: it sees a message only at a reload, and sends no live position or photo
	Handover   string `toml:"handover"` // the memo with which the neighbour transfers the call to us

	Place    Place  `toml:"place"` // that the phone reports
	Scene    Place  `toml:"scene"` // where the caller is, if that is elsewhere
	Accuracy int    `toml:"accuracy"`
	Memo     string `toml:"memo"`

	Delay     int      `toml:"delay"` // that the caller takes to reply
	Opening   Text     `toml:"opening"`
	Return    Text     `toml:"return"`     // the first words after a call-back
	Taps      []string `toml:"taps"`       // the cards' answers that are true
	CrewAfter int      `toml:"crew_after"` // the answer, from when the caller says that the crew is there
	Facts     []Fact   `toml:"facts"`
	Events    []Event  `toml:"events"`
	Expect    Expect   `toml:"expect"`

	standIns int // the last of Taps that are not the file's own
}

// Service returns the kind as the wire has it.
func (c Call) Service() wire.Service {
	if c.Kind == "other" {
		return wire.Other
	}
	return wire.Service(c.Kind)
}

// Fact answers a typed message that holds one of its cues.
type Fact struct {
	About   string   `toml:"about"` // the finding or card for which such a message counts
	Cues    []string `toml:"cues"`  // beside those built in for About
	Say     Text     `toml:"say"`
	Options []string `toml:"options"` // to tap if offered, best first
}

// Event is something that the caller or the line does. It comes at the first of its two moments.
type Event struct {
	After   int `toml:"after"`    // the answer; for Cancel, the start of the ringing
	AtReply int `toml:"at_reply"` // with the caller's nth reply

	Say      Text     `toml:"say"`
	Taps     []string `toml:"taps"` // answers that are true from now on, before the earlier ones
	Move     Place    `toml:"move"`
	Photo    string   `toml:"photo"`
	Presence string   `toml:"presence"`
	Cut      int      `toml:"cut"` // the center's line, for this long
	Cancel   bool     `toml:"cancel"`

	JPEG func() []byte `toml:"-"`
}

// Expect is what the debrief looks for, beside the right transfer and any call-back that a lost call needs.
type Expect struct {
	AnswerWithin   int      `toml:"answer_within"` // from the ringing
	PlaceWithin    int      `toml:"place_within"`  // from the answer, as are the next three
	DispatchWithin int      `toml:"dispatch_within"`
	FirstAidWithin int      `toml:"first_aid_within"`
	VitalWithin    int      `toml:"vital_within"`
	Vital          []string `toml:"vital"`     // findings to ask about
	Tell           []string `toml:"tell"`      // cards to send
	FirstAid       string   `toml:"first_aid"` // the flow of first aid that the patient needs
	Pin            bool     `toml:"pin"`       // the scene, on the map
	CallBack       bool     `toml:"call_back"`
	Note           bool     `toml:"note"`
}

// HasVoice reports whether any of its calls is by voice.
func (s *Scenario) HasVoice() bool {
	return slices.ContainsFunc(s.Calls, func(c Call) bool { return c.Voice != "" })
}

// NeedsBorder reports whether any of it plays at the border.
func (s *Scenario) NeedsBorder() bool {
	return slices.ContainsFunc(s.Calls, func(c Call) bool {
		places := []Place{c.Place, c.Scene}
		for _, event := range c.Events {
			places = append(places, event.Move)
		}
		return slices.Contains(places, JustInside) || slices.Contains(places, JustOver)
	})
}
