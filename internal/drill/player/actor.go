package player

import (
	"fmt"
	"slices"
	"time"

	"github.com/paulmach/orb/geo"

	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/text/words"
	"hinomi/session/wire"
)

const (
	typingTime  = 200 * time.Millisecond // for a character
	longestType = 6 * time.Second
	mailDelay   = 6 * time.Second
	wap2Reload  = 10 * time.Second
)

// actor plays one text caller.
type actor struct {
	*Player
	scenario.Call
	locations Locations
	spot      int // the index of its own among the locations's
	scene     Spot
	phone     *gateway.Phone

	dialled, returning, cancelled, stopped bool
	callIDs, volunteered                   []string
	chat                                   chat
	answered, crewCame                     bool
	replies                                int
	happened                               map[int]bool // events, by index
	changes                                []Change
	leftAt                                 time.Time // when the center's last part ended
}

// chat is what the actor keeps of one call.
type chat struct {
	opened, away, english, replying bool
	read                            int
}

func (s *Player) newActor(call scenario.Call, locations Locations, index int) *actor {
	return &actor{Player: s, Call: call, locations: locations, spot: index, scene: locations.Spot(call.Scene, index), happened: map[int]bool{}}
}

func (s *Player) cast(call scenario.Call, locations Locations, index int) (*actor, error) {
	a := s.newActor(call, locations, index)
	home := locations.Spot(scenario.Inside, index+insideSpots/2)
	if call.Place == scenario.Home {
		home = locations.Spot(scenario.Home, index)
	}
	uid := fmt.Sprintf("s%010d", s.Random.Int64N(1e10))
	now := s.Gateway.Now()
	var err error
	a.phone, err = s.Gateway.Register(locations.Center, gateway.User{Profile: wire.Caller{
		UID:          uid,
		Email:        uid + "@example.invalid",
		LastModified: now.AddDate(-1, 0, 0).Format("2006-01-02") + "T09:00:00+0900",
		Contacts:     call.Contacts,
		Person: wire.Person{
			Name: call.Name, Kana: call.Kana, Sex: call.Sex, Birthday: now.AddDate(-call.Age, -5, 0).Format(time.DateOnly),
			Address: home.InventedAddress(), Fax: "0300000000", Home: home.Point,
		},
	}})
	if err != nil {
		return nil, err
	}
	a.phone.OnChange, a.phone.OnMail = a.look, a.readMail
	if call.Handover != "" {
		if s.handovers == nil {
			s.handovers = map[string]handover{}
		}
		s.handovers[uid] = handover{locations.Center, call.Handover}
	}
	return a, nil
}

// reported returns what a phone would report of a spot: a fix that is a little off, and a coarser one.
func (a *actor) reported(place scenario.Place, at Spot) []wire.Location {
	fix := func(provider wire.Provider, accuracy float64) wire.Location {
		off := min(accuracy/2, margin/2)
		if place == scenario.JustInside || place == scenario.JustOver { // it must stay on its side
			off = 0
		}
		point := geo.PointAtBearingAndDistance(words.PointOf(at.Point), 360*a.Random.Float64(), off)
		return wire.Location{Provider: provider, Point: words.WirePoint(point), Accuracy: accuracy}
	}
	switch accuracy := float64(a.Accuracy); {
	case place == scenario.Nowhere:
		return nil
	case place == scenario.Home:
		return []wire.Location{{Provider: wire.Preset, Name: wire.HomeName, Point: at.Point}}
	case accuracy > 100:
		return []wire.Location{fix(wire.Network, accuracy)}
	default:
		return []wire.Location{fix(wire.GPS, accuracy), fix(wire.Network, 300)}
	}
}

func (a *actor) request() gateway.Request {
	request := gateway.Request{
		Service: a.Service(), ThirdParty: a.ThirdParty, Test: a.Test, Insecure: a.Insecure, Language: a.Language,
		UserAgent: "Mozilla/5.0 (Linux; Android 14)", Memo: a.Memo, Locations: a.reported(a.Place, a.locations.Spot(a.Place, a.spot)),
	}
	if a.Insecure || a.WAP2 {
		request.UserAgent = "DoCoMo/2.0"
	}
	return request
}

func (a *actor) call(request gateway.Request) {
	a.chat = chat{english: a.English || a.Language != "ja"}
	a.phone.SetOnline(true)
	if !a.stopped {
		_ = a.phone.Dial(request) // it fails only if the caller is still in a call, which then goes on
	}
}

func (a *actor) dial() {
	a.dialled = true
	a.call(a.request())
	for _, event := range a.Events {
		if event.Cancel {
			a.Gateway.After(seconds(event.After), func() {
				a.cancelled = a.phone.View().Phase == gateway.Ringing
				a.phone.Cancel()
			})
		}
	}
}

func (a *actor) readMail(mail gateway.Mail) {
	if mail.CallBackTo == "" || a.returning {
		return
	}
	a.returning = true
	a.after(mailDelay, func() {
		a.returning = false
		if a.phone.View().Phase.Live() {
			return
		}
		request := a.request()
		request.CallBackTo = mail.CallBackTo
		if a.Place != scenario.Nowhere && a.scene != a.locations.Spot(a.Place, a.spot) {
			request.Locations = a.reported(scenario.JustOver, a.scene)
		}
		a.Opening = a.Return
		a.call(request)
	})
}

func (a *actor) leg(phase gateway.Phase) bool {
	return slices.ContainsFunc(a.phone.View().Legs, func(leg gateway.Leg) bool { return leg.Center == a.locations.Center && leg.Phase == phase })
}

func (a *actor) talking() bool { return a.leg(gateway.Talking) }

func (a *actor) left() bool {
	onItsWay := len(a.callIDs) == 0 && a.phone.View().Phase.Live()
	return a.dialled && !a.returning && !a.talking() && !a.leg(gateway.Ringing) && !onItsWay
}

func (a *actor) awaitsCallBack() bool {
	view := a.phone.View()
	broken := view.Phase == gateway.Failed || a.chat.away || view.Phase == gateway.Ended && !view.HungUp
	return broken && a.Gateway.Now().Sub(a.leftAt) < callBackGrace
}

// look is the caller looking at the phone.
func (a *actor) look() {
	view := a.phone.View()
	for _, leg := range view.Legs {
		if leg.Center == a.locations.Center && !slices.Contains(a.callIDs, leg.CallID) {
			a.callIDs = append(a.callIDs, leg.CallID)
		}
	}
	if !view.Phase.Live() {
		a.leftAt = a.Gateway.Now()
	}
	if view.Phase != gateway.Talking {
		return
	}
	if !a.chat.opened {
		a.chat.opened = true
		a.reply(seconds(min(a.Delay, 2)), func() { a.say(a.Opening) })
	}
	if a.talking() && !a.answered {
		a.answered = true
		a.after(seconds(a.CrewAfter), func() { a.crewCame = true })
		a.schedule(a.happen)
	}
	for !a.chat.replying && !a.chat.away && a.chat.read < len(view.Chat) {
		a.chat.read++
		if said := view.Chat[a.chat.read-1]; said.Center == a.locations.Center || said.Center != "" && scenario.Asks(said.Body) {
			a.answer(said.Content)
		}
	}
}

// reply does something after a delay, in which the caller reads nothing more.
func (a *actor) reply(delay time.Duration, do func()) {
	a.chat.replying = true
	call := a.phone.View().Legs[0].CallID
	a.after(delay, func() {
		if a.phone.View().Legs[0].CallID != call {
			return
		}
		a.chat.replying = false
		if !a.chat.away {
			do()
		}
		a.look()
	})
}

func (a *actor) answer(message wire.Content) {
	text, tapped := a.replyTo(message)
	if text == "" {
		return
	}
	delay := time.Duration(float64(seconds(a.Delay)) * (0.6 + 0.8*a.Random.Float64()))
	if a.WAP2 {
		delay += time.Duration(a.Random.Int64N(int64(wap2Reload)))
	}
	if !tapped {
		delay += min(typingTime*time.Duration(len([]rune(text))), longestType)
	}
	a.reply(delay, func() {
		_ = a.phone.Say(text) // the call may have ended meanwhile
		a.countReply(a.happen)
	})
}

// schedule starts the clocks of the events that count from the answer.
func (a *actor) schedule(happen func(index int)) {
	for i, event := range a.Events {
		if event.After > 0 && !event.Cancel {
			a.Gateway.After(seconds(event.After), func() { happen(i) })
		}
	}
}

func (a *actor) countReply(happen func(index int)) {
	a.replies++
	for i, event := range a.Events {
		if event.AtReply == a.replies {
			happen(i)
		}
	}
}

func (a *actor) say(text scenario.Text) {
	if line := a.fill(text); line != "" {
		_ = a.phone.Say(line)
		a.volunteered = append(a.volunteered, line)
	}
}

func (a *actor) happen(index int) {
	if !a.happened[index] && a.talking() {
		a.happened[index] = true
		a.act(a.Events[index])
	}
}

// truth returns the answers that are true now, the most exact first.
func (a *actor) truth() []string {
	return Part{Call: a.Call, Changes: a.changes}.TrueAt(a.Gateway.Now())
}

func (a *actor) change(event scenario.Event) {
	if len(event.Taps) > 0 {
		a.changes = append(a.changes, Change{a.Gateway.Now(), event.Taps})
	}
}

func (a *actor) act(event scenario.Event) {
	a.change(event)
	if event.Move != "" {
		a.scene = a.locations.Spot(event.Move, a.spot)
	}
	if event.Move != "" && !a.WAP2 {
		a.phone.Move(wire.Location{Provider: wire.GPS, Point: a.scene.Point, Accuracy: 15})
	}
	a.say(event.Say)
	if event.JPEG != nil && !a.WAP2 {
		_ = a.phone.SendPhoto(event.JPEG())
	}
	if event.Presence != "" {
		a.chat.away = event.Presence == wire.Offline
		a.phone.SetOnline(!a.chat.away)
		a.look()
	}
	if event.Cut > 0 {
		a.Gateway.Cut(a.locations.Center, seconds(event.Cut))
	}
}

func (a *actor) inject(event scenario.Event) error {
	switch {
	case !a.talking():
		return gateway.ErrNoChat
	case event.Move == scenario.JustOver && !a.locations.HasBorder():
		return ErrNoBorder
	case event.Move == scenario.Inside: // not to where it already is
		a.spot++
	}
	a.act(event)
	return nil
}

func (a *actor) stop() {
	a.stopped = true
	a.phone.Forget()
	delete(a.handovers, a.phone.User().Profile.UID)
}

func (a *actor) part() Part {
	return Part{
		Call:        a.Call,
		CallIDs:     slices.Clone(a.callIDs),
		Volunteered: slices.Clone(a.volunteered),
		Scene:       a.scene,
		Changes:     slices.Clone(a.changes),
		Cancelled:   a.cancelled,
		Done:        a.left(),
	}
}
