package session

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"hinomi/session/wire"
)

// VoiceRang adds a ringing voice call. It returns its ID, which is callID unless the desk has that already.
func (t *Terminal) VoiceRang(now time.Time, callID string, service wire.Service, voice Voice, guesses ...wire.Guess) (string, Output) {
	return t.VoiceRangFrom(now, callID, service, voice, nil, guesses...)
}

// VoiceRangFrom is VoiceRang with the locations that the network has given.
func (t *Terminal) VoiceRangFrom(
	now time.Time, callID string, service wire.Service, voice Voice, locations []wire.Location, guesses ...wire.Guess,
) (string, Output) {
	t.now = now
	d := t.addVoice(callID, service, voice, locations)
	t.noteGuesses(d, guesses...)
	for _, other := range t.dialogs {
		if v := other.call.Voice; other != d && v != nil && voice.Site != (Site{}) && v.Number == voice.Number && v.SupersededAt.IsZero() {
			t.record(other, superseded{now})
		}
	}
	t.sweep(now)
	return d.call.ID, t.flush()
}

func (t *Terminal) addVoice(callID string, service wire.Service, voice Voice, locations []wire.Location) *dialog {
	d := &dialog{call: Call{ID: callID}, deadline: t.now.Add(ringLimit)}
	for count := 2; t.byID[d.call.ID] != nil; count++ {
		d.call.ID = fmt.Sprint(callID, "#", count)
	}
	t.add(d)
	invitation := wire.Invitation{Mode: wire.Emergency, Service: service, Language: "ja", Locations: append([]wire.Location{}, locations...)}
	invitation.Caller.Person.Tel, invitation.Caller.Contacts = voice.Number, []wire.Contact{}
	if site := voice.Site; site != (Site{}) {
		location := wire.Location{Provider: SiteProvider, Point: site.Point, Name: site.Name(), Memo: site.Address}
		if site.Rough {
			location.Provider = SiteTownProvider
		}
		if location.Name == "" {
			location.Name, location.Memo = site.Address, ""
		}
		invitation.Locations = append(invitation.Locations, location)
	}
	t.record(d, invited{Invitation: invitation, SessionID: d.call.ID, Drill: t.config.Drill, Voice: &voice, Fresh: true})
	return d
}

// VoiceEnded says that the network has ended a voice call, or that the line has refused it.
func (t *Terminal) VoiceEnded(now time.Time, callID string, outcome Outcome) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if d.call.Voice == nil || d.call.State() == Ended {
			return ErrWrongState
		}
		t.endVoice(d, ended{Outcome: outcome})
		return nil
	})
}

// VoiceMoved takes a later location of a voice call. One without a date is taken to be of now.
func (t *Terminal) VoiceMoved(now time.Time, callID string, fix wire.Location) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if d.call.Voice == nil {
			return ErrWrongState
		}
		t.record(d, moved{Fix: fix.TakenAt(cmp.Or(fix.Time(), now))})
		return nil
	})
}

// VoiceCallBackMoved says that a call-back rings (Alerting) or has failed (Rejected).
func (t *Terminal) VoiceCallBackMoved(now time.Time, callID string, stage Stage, status wire.Status) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if d.call.Voice == nil || !d.call.CallBack.Waiting() {
			return ErrWrongState
		}
		if stage != d.call.CallBack.Stage {
			t.record(d, dialled{stage, status})
		}
		return nil
	})
}

// VoiceCalledBack says that the caller has picked up. That opens a call of its own, which starts
// with what the first one found, unless someone else may be there. It is on hold if the headset is taken.
func (t *Terminal) VoiceCalledBack(now time.Time, callID, newCallID string) (id string, out Output, err error) {
	out, err = t.change(now, callID, func(first *dialog) error {
		if first.call.Voice == nil || !first.call.CallBack.Waiting() {
			return ErrWrongState
		}
		t.record(first, dialled{Done, wire.StatusOf(wire.OK)})
		v := first.call.Voice
		taken := slices.ContainsFunc(t.dialogs, func(d *dialog) bool { return d.call.OnHeadset() })
		returning := Voice{Number: v.Number, Site: v.Site, Way: v.Way, Returns: callID, FirstRangAt: cmp.Or(v.FirstRangAt, first.call.RangAt)}
		var lastKnown []wire.Location
		if fix := first.call.BestFix(); v.Site == (Site{}) && fix.Point != (wire.Point{}) {
			lastKnown = append(lastKnown, fix.TakenAt(cmp.Or(fix.Time(), first.call.RangAt)))
		}
		d := t.addVoice(newCallID, wire.Returning, returning, lastKnown)
		t.actor = t.operator
		t.record(d, answered{t.config.Desk})
		t.actor = ""
		if !v.SupersededAt.IsZero() {
			t.record(d, superseded{v.SupersededAt})
		} else if expiry := first.call.SiteExpiry(); expiry.IsZero() || now.Before(expiry) {
			t.inherit(d, &first.call)
		}
		id = d.call.ID
		if taken {
			t.record(d, held{true})
		}
		return nil
	})
	return id, out, err
}

func (t *Terminal) inherit(d *dialog, first *Call) {
	findings := first.Findings()
	kind := Finding{Key: "kind", Label: Wording{"種別", "Kind"}, Value: string(first.Invitation.Service)}
	kind.Words = map[wire.Service]Wording{wire.Ambulance: {"救急", "Ambulance"}, wire.Fire: {"火事", "Fire"}}[first.Invitation.Service]
	if kind.Words != (Wording{}) && !slices.ContainsFunc(findings, func(f Finding) bool { return f.Key == kind.Key }) {
		findings = append([]Finding{kind}, findings...)
	}
	if len(findings) > 0 {
		t.record(d, inherited{findings})
	}
	if first.Scene != (Scene{}) {
		t.record(d, sceneSet{first.Scene})
	}
}

// CancelCallBack stops dialling a voice caller.
func (t *Terminal) CancelCallBack(now time.Time, callID string) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if d.call.Voice == nil || !d.call.CallBack.Waiting() {
			return ErrWrongState
		}
		t.record(d, dialled{Rejected, wire.StatusOf(wire.Terminated)})
		return nil
	})
}

// Hold takes a voice call off the headset, or puts it on, which holds any other.
func (t *Terminal) Hold(now time.Time, callID string, hold bool) (Output, error) {
	return t.actInVoice(now, callID, func(d *dialog) {
		if !hold {
			t.freeHeadset(d)
		}
		if hold != d.call.Voice.Held {
			t.record(d, held{hold})
		}
	})
}

// Mute keeps a voice caller from hearing the dispatcher, or lets them again.
func (t *Terminal) Mute(now time.Time, callID string, mute bool) (Output, error) {
	return t.actInVoice(now, callID, func(d *dialog) {
		if mute != d.call.Voice.Muted {
			t.record(d, muted{mute})
		}
	})
}

func (t *Terminal) actInVoice(now time.Time, callID string, action func(*dialog)) (Output, error) {
	return t.actIn(now, callID, Talking, func(d *dialog) error {
		if d.call.Voice == nil {
			return ErrWrongState
		}
		action(d)
		return nil
	})
}

func (t *Terminal) freeHeadset(wanted *dialog) {
	for _, d := range t.dialogs {
		if d != wanted && d.call.OnHeadset() {
			t.record(d, held{true})
		}
	}
}

// Caption shows what an invented voice caller says, as a drill has no sound.
func (t *Terminal) Caption(now time.Time, callID, text string) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		t.record(d, captioned{text})
		return nil
	})
}

// SetRecording records what became of a voice call's recording. One that is found later can be given to a call that has none.
func (t *Terminal) SetRecording(now time.Time, callID string, recording Recording) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if d.call.Voice == nil || !d.call.Voice.Recording && (recording.SHA256 == "" || d.call.Recording().SHA256 != "") {
			return ErrWrongState
		}
		t.record(d, recorded{recording})
		return nil
	})
}

// KeepDialog stores what the line needs to carry a voice call on after a restart.
func (t *Terminal) KeepDialog(now time.Time, callID, state string) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if d.call.Voice != nil && d.call.Voice.Dialog != state {
			t.record(d, dialogKept{state})
		}
		return nil
	})
}

// DropUnanswered ends the ringing and dialling that a restart has cut off in voice calls.
func (t *Terminal) DropUnanswered(now time.Time) Output {
	t.now = now
	for _, d := range t.dialogs {
		switch {
		case d.call.Voice == nil:
		case d.call.State() == Ringing:
			t.record(d, ended{Outcome: Missed})
		case d.call.CallBack.Waiting():
			t.record(d, dialled{Stage: Rejected})
		case d.call.LastTransfer().Waiting():
			t.record(d, voiceTransferMoved{Stage: Rejected})
		}
	}
	return t.flush()
}
