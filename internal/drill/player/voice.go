package player

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal/desk"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	glance       = time.Second / 2
	pickUpDelay  = 4 * time.Second
	listedExpiry = 180
)

// The reasons for which a voice call cannot be played.
var (
	ErrNoVoice    = phrase.New("a scenario with a voice call plays only in a terminal's drill tab")
	ErrVoiceEvent = phrase.New("a voice caller can only say something, or be cut off")
)

// voiceActor plays a voice caller straight onto a drill's desk. There is no line and no sound: the
// caller answers each prompt with a caption.
type voiceActor struct {
	*actor
	desk     *desk.Desk
	prompt   string            // the last that was answered
	spoken   map[string]string // as in Part
	dialling bool
	cutAt    time.Time
}

func (s *Player) castVoice(call scenario.Call, locations Locations, index int) *voiceActor {
	a := s.newActor(call, locations, index)
	a.chat.english = s.English || call.Language != "ja"
	return &voiceActor{actor: a, desk: s.Desk, spoken: map[string]string{}}
}

func (s *voiceActor) newID() string {
	return fmt.Sprintf("drill-voice-%d-%d", s.spot+1, len(s.callIDs)+1)
}

func (s *voiceActor) dial() {
	voice := session.Voice{Number: fmt.Sprintf("0900000%04d", s.spot+1)}
	if s.Voice == scenario.Roaming {
		voice = session.Voice{IMSI: fmt.Sprintf("44010000000%04d", s.spot+1), IMEI: "00440000-000000-0"}
		voice.Cell = session.Cell{Access: "3GPP-E-UTRAN-FDD", Network: "44092", Area: "0001", ID: "0000001"}
	} else if s.Place != scenario.Nowhere {
		voice.Number = fmt.Sprintf("030000%04d", s.spot+1)
		voice.Site = session.Site{Building: s.Memo, Address: s.scene.InventedAddress(), Point: s.scene.Point, Expiry: listedExpiry}
	}
	s.dialled = true
	if s.stopped {
		return
	}
	if id, err := s.desk.VoiceRang(s.newID(), wire.Other, voice, nil); err == nil {
		s.callIDs = append(s.callIDs, id)
		s.listen()
	}
}

func (s *voiceActor) current() *session.Call {
	if len(s.callIDs) == 0 {
		return nil
	}
	return s.desk.Snapshot().Call(s.callIDs[len(s.callIDs)-1])
}

func (s *voiceActor) talking() bool {
	call := s.current()
	return call != nil && call.State() == session.Talking
}

func (s *voiceActor) left() bool {
	call := s.current()
	return s.dialled && (call == nil || call.State() == session.Ended && !call.CallBack.Waiting())
}

func (s *voiceActor) awaitsCallBack() bool {
	return s.Voice != scenario.Roaming && !s.cutAt.IsZero() && s.Gateway.Now().Sub(s.cutAt) < callBackGrace
}

func (s *voiceActor) listen() {
	call := s.current()
	switch {
	case s.stopped || call == nil:
		return
	case call.CallBack.Waiting() && !s.dialling:
		s.pickUp(call.ID)
	case call.LastTransfer().Stage == session.Requested:
		s.takeTransfer(call.ID)
	case call.PassedOn():
		_ = s.desk.VoiceEnded(call.ID, session.Completed) // the trainee may just have hung up
	case call.OnHeadset() && !call.Voice.Muted && !s.chat.replying:
		s.converse(call)
	case call.Outcome == session.Missed:
		s.cutAt = cmp.Or(s.cutAt, call.EndedAt)
	}
	s.Gateway.After(glance, s.listen)
}

// takeTransfer plays the other center, which always answers, unless the trainee has given up meanwhile.
func (s *voiceActor) takeTransfer(id string) {
	_ = s.desk.VoiceTransferMoved(id, session.Alerting, wire.Status{})
	s.after(pickUpDelay, func() { _ = s.desk.VoiceTransferMoved(id, session.Done, wire.StatusOf(wire.OK)) })
}

func (s *voiceActor) pickUp(id string) {
	s.dialling = true
	_ = s.desk.VoiceCallBackMoved(id, session.Alerting, wire.Status{}) // it may just have been cancelled
	s.after(pickUpDelay, func() {
		s.dialling = false
		if next, err := s.desk.VoiceCalledBack(id, s.newID()); err == nil {
			s.callIDs = append(s.callIDs, next)
			s.Opening = s.Return
			s.chat.opened = false
			s.prompt = ""
			s.cutAt = time.Time{}
		}
	})
}

func (s *voiceActor) converse(call *session.Call) {
	if !s.chat.opened {
		s.chat.opened = true
		s.caption(s.fill(s.Opening))
	}
	if !s.answered {
		s.answered = true
		s.after(seconds(s.CrewAfter), func() { s.crewCame = true })
		s.schedule(s.happen)
	}
	prompt := s.Deck.Prompt(call, s.Gateway.Now())
	if prompt == nil || prompt.ID == s.prompt {
		return
	}
	s.prompt, s.chat.replying = prompt.ID, true
	s.after(seconds(s.Delay), func() {
		s.chat.replying = false
		if card, now := s.Deck.Card(prompt.ID), s.current(); card != nil && now != nil && s.stillAsked(now) {
			reply := s.replyToCard(card)
			if len(card.Answers) > 0 {
				answer := s.Deck.Answer(card.Answers[s.tap(card.Answers, card.Danger)])
				reply = s.fill(scenario.Text{Ja: answer.Japanese, En: answer.English})
				s.spoken[card.ID] = answer.Japanese
			} else if town := s.scene.town(); strings.Contains(reply, town) && !s.chat.english { // in English it may be spelt out
				s.spoken[card.ID] = strings.TrimRight(town, "一二三四五六七八九十丁目")
			}
			s.caption(reply)
			if reply != "" && prompt.Asks.Key != "" {
				s.countReply(s.happen)
			}
		}
	})
}

func (s *voiceActor) stillAsked(call *session.Call) bool {
	prompt := s.Deck.Prompt(call, s.Gateway.Now())
	return prompt != nil && prompt.ID == s.prompt
}

func (s *voiceActor) caption(text string) {
	if text != "" && s.talking() {
		_ = s.desk.Caption(s.current().ID, text) // the drill may just have ended
	}
}

func (s *voiceActor) happen(index int) {
	if !s.happened[index] {
		s.happened[index] = true
		_ = s.inject(s.Events[index]) // the call may be over
	}
}

func (s *voiceActor) inject(event scenario.Event) error {
	switch {
	case !s.talking():
		return gateway.ErrNoChat
	case event.Move != "" || event.Presence != "":
		return ErrVoiceEvent
	}
	s.change(event)
	s.caption(s.fill(event.Say))
	if event.Cut == 0 {
		return nil
	}
	s.cutAt = s.Gateway.Now()
	return s.desk.VoiceEnded(s.current().ID, session.Lost)
}

func (s *voiceActor) stop() { s.stopped = true }

func (s *voiceActor) part() Part {
	return Part{
		Call:    s.Call,
		CallIDs: slices.Clone(s.callIDs),
		Scene:   s.scene,
		Changes: slices.Clone(s.changes),
		Spoken:  maps.Clone(s.spoken),
		Done:    s.left(),
	}
}
