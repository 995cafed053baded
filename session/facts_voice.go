package session

import (
	"encoding/json"
	"time"

	"hinomi/session/wire"
)

// Recording is the sound of a voice call, as a WAV file.
type Recording struct {
	SHA256  string `json:"sha256,omitempty"`
	Seconds int    `json:"seconds"`
	Fault   string `json:"fault,omitempty"` // why it is missing, or not whole
}

// Recording returns the call's last, or the zero Recording.
func (c *Call) Recording() (last Recording) {
	for i := range c.Chat {
		if recording := c.Chat[i].Recording; recording != nil {
			last = *recording
		}
	}
	return last
}

// RecordingIn returns the recording that an event has stored, or the zero Recording.
func RecordingIn(event Event) Recording {
	var f recorded
	if event.Kind != f.kind() || json.Unmarshal(event.Data, &f) != nil {
		return Recording{}
	}
	return f.Recording
}

// editVoice leaves alone the Voice that earlier snapshots point to.
func (d *dialog) editVoice() *Voice {
	if d.call.Voice == nil {
		return new(Voice)
	}
	d.call.Voice = new(*d.call.Voice)
	return d.call.Voice
}

type held struct {
	Held bool `json:"held"`
}

func (held) kind() string { return "held" }
func (f held) apply(d *dialog, at time.Time) {
	v := d.editVoice()
	v.Held, v.Muted = f.Held, false
	d.addLine(Line{Kind: HoldLine, At: at, On: f.Held})
}

type muted struct {
	Muted bool `json:"muted"`
}

func (muted) kind() string { return "muted" }
func (f muted) apply(d *dialog, at time.Time) {
	d.editVoice().Muted = f.Muted
	d.addLine(Line{Kind: MuteLine, At: at, On: f.Muted})
}

type superseded struct {
	At time.Time `json:"at"`
}

func (superseded) kind() string                   { return "superseded" }
func (f superseded) apply(d *dialog, _ time.Time) { d.editVoice().SupersededAt = f.At }

type inherited struct {
	Findings []Finding `json:"findings"`
}

func (inherited) kind() string { return "inherited" }
func (f inherited) apply(d *dialog, at time.Time) {
	d.addLine(Line{Kind: InheritedLine, At: at, Findings: f.Findings})
}

type dialled struct {
	Stage  Stage       `json:"stage"`
	Status wire.Status `json:"status,omitzero"`
}

func (dialled) kind() string { return "dialled" }
func (f dialled) apply(d *dialog, at time.Time) {
	progress := &d.call.CallBack
	progress.Stage = f.Stage
	progress.Status = f.Status
	progress.Since = at
	if f.Stage == Requested {
		progress.AskedAt = at
	}
	givenUp := f.Status.Code == wire.Terminated && (d.call.Outcome == Completed || d.call.Outcome == Declined)
	d.call.Unnoticed = f.Stage == Rejected && !givenUp
	d.addLine(Line{Kind: DialLine, At: at, CallBack: new(*progress)})
}

type recorded struct {
	Recording Recording `json:"recording"`
}

func (recorded) kind() string { return "recorded" }
func (f recorded) apply(d *dialog, at time.Time) {
	d.editVoice().Recording = false
	d.addLine(Line{Kind: RecordingLine, At: at, Recording: &f.Recording})
}

type captioned struct {
	Text string `json:"text"`
}

func (captioned) kind() string { return "captioned" }
func (f captioned) apply(d *dialog, at time.Time) {
	d.addLine(Line{Kind: CaptionLine, At: at, Text: f.Text})
}

type dialogKept struct {
	State string `json:"state"`
}

func (dialogKept) kind() string                   { return "sip-dialog" }
func (f dialogKept) apply(d *dialog, _ time.Time) { d.editVoice().Dialog = f.State }
