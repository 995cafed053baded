// Package report prints recorded calls.
package report

import (
	"encoding/json"
	"io"
	"time"

	"hinomi/session"
	"hinomi/session/wire"
)

// record is a released format: add fields, never rename or remove one.
type record struct {
	CallID      string               `json:"call_id"`
	SessionID   string               `json:"session_id"`
	Test        bool                 `json:"test"`
	Drill       bool                 `json:"drill"`
	Class       session.Class        `json:"class"`
	Kind        wire.Service         `json:"kind"`
	Mode        wire.Mode            `json:"mode"`
	Outcome     session.Outcome      `json:"outcome"`
	Service     wire.Service         `json:"service"`
	Rescuee     wire.Rescuee         `json:"rescuee"`
	Language    string               `json:"language"`
	Secure      bool                 `json:"secure"`
	UserAgent   string               `json:"user_agent"`
	ReferredBy  string               `json:"referred_by,omitempty"`
	ReferMemo   string               `json:"refer_memo,omitempty"`
	RangAt      time.Time            `json:"rang_at"`
	AnsweredAt  time.Time            `json:"answered_at,omitzero"`
	Desk        string               `json:"desk,omitempty"`
	EndedAt     time.Time            `json:"ended_at,omitzero"`
	Presence    string               `json:"presence,omitempty"`
	Caller      wire.Caller          `json:"caller"`
	Voice       *voice               `json:"voice,omitempty"`
	Locations   []wire.Location      `json:"locations"`
	Track       []wire.Location      `json:"track"`
	Address     string               `json:"address,omitempty"`
	Place       session.Place        `json:"place,omitzero"`
	Scene       session.Scene        `json:"scene,omitzero"`
	Messages    []message            `json:"messages"`
	Photos      []photo              `json:"photos"`
	Findings    []session.Finding    `json:"findings"`
	Transfers   []transfer           `json:"transfers"`
	Actions     []action             `json:"actions"`
	Annotations []session.Annotation `json:"annotations"`
	Guesses     []wire.Guess         `json:"guesses"`

	Urgency           session.Urgency `json:"urgency"`
	DispatchedAt      time.Time       `json:"dispatched_at,omitzero"`
	SecondsToDispatch *float64        `json:"seconds_to_dispatch,omitempty"` // from the ringing
	Dispatches        []dispatch      `json:"dispatches"`
}

type dispatch struct {
	At       time.Time         `json:"at"`
	Operator string            `json:"operator,omitempty"`
	Summary  string            `json:"summary"`
	Receipts []session.Receipt `json:"receipts"`
}

func (r *record) addDispatches(call *session.Call) {
	r.Urgency, _ = call.Urgency()
	r.DispatchedAt = call.DispatchedAt().In(wire.JST())
	r.Dispatches = []dispatch{}
	if !r.DispatchedAt.IsZero() {
		r.SecondsToDispatch = new(r.DispatchedAt.Sub(call.RangAt).Seconds())
	}
	for _, d := range call.Dispatches {
		r.Dispatches = append(r.Dispatches, dispatch{d.At.In(wire.JST()), d.Operator, d.Summary, append([]session.Receipt{}, d.Receipts...)})
	}
}

type voice struct {
	session.Voice
	CanCallBack bool              `json:"can_call_back"`
	HomeCarrier string            `json:"home_carrier,omitempty"`
	Network     string            `json:"network,omitempty"`
	Recording   session.Recording `json:"recording,omitzero"`
	File        string            `json:"file,omitempty"` // of the recording
}

func (p Printer) voiceOf(call *session.Call) *voice {
	if call.Voice == nil {
		return nil
	}
	v := &voice{Voice: *call.Voice, CanCallBack: call.Voice.CanCallBack(), Recording: call.Recording()}
	v.HomeCarrier, v.Network = p.HomeCarrier(v.IMSI), p.Network(v.Cell.Network)
	if v.Recording.SHA256 != "" {
		v.File = p.RecordingPath(v.Recording)
	}
	return v
}

type message struct {
	At        time.Time        `json:"at"`
	MessageID string           `json:"message_id"`
	Speaker   string           `json:"speaker"`
	Center    string           `json:"center"`
	Text      string           `json:"text"`
	Options   []string         `json:"options,omitempty"`
	Delivery  session.Delivery `json:"delivery,omitempty"`
	Operator  string           `json:"operator,omitempty"`
	Card      string           `json:"card,omitempty"`
}

type photo struct {
	At  time.Time `json:"at"`
	URL string    `json:"url"`
	session.Photo
	File string `json:"file,omitempty"`
}

type transfer struct {
	At time.Time `json:"at"`
	session.Referral
	Stage session.Stage `json:"stage"`
	Code  int           `json:"code,omitempty"`
}

// action is a line of the chat that is not a message.
type action struct {
	At       time.Time        `json:"at"`
	Kind     session.LineKind `json:"kind"`
	Operator string           `json:"operator,omitempty"`
	Text     string           `json:"text"`
}

// JSON prints a call as one JSON object, with times in JST.
func (p Printer) JSON(out io.Writer, call *session.Call) error {
	invitation, jst := call.Invitation, wire.JST()
	r := record{
		CallID: call.ID, SessionID: call.SessionID, Test: invitation.Test == 1, Drill: call.Drill, Mode: invitation.Mode,
		Outcome: call.Outcome, Service: invitation.Service, Rescuee: invitation.Rescuee, Language: invitation.Language,
		Secure: invitation.Secure, UserAgent: invitation.UserAgent, ReferredBy: invitation.ReferredBy, ReferMemo: invitation.ReferMemo,
		Desk: call.Desk, RangAt: call.RangAt.In(jst), AnsweredAt: call.AnsweredAt.In(jst), EndedAt: call.EndedAt.In(jst),
		Presence: call.Presence, Caller: invitation.Caller, Locations: invitation.Locations,
		Track: append([]wire.Location{}, call.Track...), Guesses: append([]wire.Guess{}, call.Guesses...),
		Findings: append([]session.Finding{}, call.Findings()...), Transfers: []transfer{}, Actions: []action{},
		Voice: p.voiceOf(call), Class: call.Class(), Kind: call.Kind(), Annotations: []session.Annotation{},
		Messages: []message{}, Photos: []photo{}, Address: call.Place().Address(), Place: call.Place(), Scene: call.Scene,
	}
	r.addDispatches(call)
	for _, annotation := range call.Annotations {
		annotation.At = annotation.At.In(jst)
		r.Annotations = append(r.Annotations, annotation)
	}
	for _, t := range call.Transfers {
		r.Transfers = append(r.Transfers, transfer{t.AskedAt.In(jst), t.Referral, t.Stage, t.Status.Code})
	}
	for _, line := range call.Chat {
		switch at := line.At.In(jst); line.Kind {
		case session.PhotoLine:
			kept := photo{At: at, URL: line.Text, Photo: line.Photo}
			if line.Photo.SHA256 != "" {
				kept.File = p.PhotoPath(line.Photo)
			}
			r.Photos = append(r.Photos, kept)
		case session.TextLine:
			r.Messages = append(r.Messages, messageOf(line))
		default:
			r.Actions = append(r.Actions, action{at, line.Kind, line.Operator, p.Notice(line, p.CenterName)})
		}
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

func messageOf(line session.Line) message {
	m := message{line.At.In(wire.JST()), line.MessageID, "center", line.Center, line.Text, line.Options, line.Delivery, line.Operator, ""}
	if line.Center == "" {
		m.Speaker = "caller"
	}
	if line.Card != nil {
		m.Card = line.Card.ID
	}
	return m
}
