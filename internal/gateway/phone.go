package gateway

import (
	"crypto/rand"
	"fmt"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/base/phrase"
	"hinomi/session/wire"
)

const (
	fixInterval = 5 * time.Second // 5.9
	leastMove   = 10              // metres
	maxChat     = 5000            // messages
	maxPhotos   = 20
)

// The reasons for which a phone cannot do something.
var (
	ErrInCall  = phrase.New("this user is already in a call")
	ErrNoChat  = phrase.New("no center is in the chat")
	ErrTooMuch = phrase.New("a call takes at most 5,000 messages and 20 photos")
)

// User is a registered user (4.3.1). Drills have invented ones only.
type User struct {
	Profile wire.Caller
	Places  []wire.Location // saved beside the home, each with its name
	Stopped bool            // has left the service (4.3.2)
}

// Phone is a user's side of their calls.
type Phone struct {
	// OnChange and OnMail, if set, are posted to the loop.
	OnChange func()
	OnMail   func(Mail)

	caller  *caller
	user    User
	call    *call // the last
	online  bool
	pageURL string // of the last call, if that was not the gateway's usual one
}

// Register adds a user to a center, or changes the one with that uid, whose phone and call stay as they are.
func (g *Gateway) Register(center string, user User) (*Phone, error) {
	c := g.callers[center]
	if c == nil {
		return nil, ErrNoCenter
	}
	user.Profile.Region, user.Profile.HomeCenter = center, wire.Center{Name: c.center.Name, Tel: c.center.Tel}
	p := &Phone{caller: c, user: user}
	if known := g.phones[p.token()]; known != nil {
		known.user = user
		return known, nil
	}
	g.phones[p.token()] = p
	return p, nil
}

// Forget takes the user off the register.
func (p *Phone) Forget() { delete(p.caller.phones, p.token()) }

// User returns whose phone it is.
func (p *Phone) User() User { return p.user }

// View is what a phone shows. It is never changed.
type View struct {
	Phase    Phase
	Refusal  wire.Status // why it Failed; zero if the caller cancelled
	HungUp   bool        // a desk ended it, and not a timer
	Practice bool
	Legs     []Leg
	Chat     []Said
}

// Leg is one center's part in a call.
type Leg struct {
	CallID, Center string
	Phase          Phase
}

// View returns the present or last call.
func (p *Phone) View() View {
	c := p.call
	if c == nil {
		return View{Phase: Idle}
	}
	view := View{Phase: c.phase(), Refusal: c.refusal, HungUp: c.hungUp, Practice: c.invitation.Mode == wire.Training, Chat: slices.Clip(c.chat)}
	for _, d := range c.dialogs {
		view.Legs = append(view.Legs, Leg{d.id, d.center, d.phase})
	}
	return view
}

func (p *Phone) changed() {
	if p.OnChange != nil {
		p.caller.Post(p.OnChange)
	}
}

func (p *Phone) inCall() bool { return p.call != nil && p.call.phase().Live() }

// Dial starts a call.
func (p *Phone) Dial(request Request) error {
	if p.inCall() {
		return ErrInCall
	}
	if p.user.Stopped {
		return ErrStopped
	}
	if p.call != nil {
		p.call.absence.Stop()
	}
	p.call = &call{phone: p, invitation: request.invitation(p.user.Profile)}
	p.pageURL = request.PageURL
	if request.Memo != "" && len(p.call.invitation.Locations) == 0 { // only a location can carry a memo (10.1)
		p.call.chat = []Said{p.said(wire.Text, request.Memo)}
	}
	p.call.invite(p.caller.route(request, p.call.invitation), nil, "")
	p.changed()
	return nil
}

// Cancel gives up a call that no center has answered. Only a center ends a chat (5.12).
func (p *Phone) Cancel() {
	if p.inCall() && !slices.ContainsFunc(p.call.dialogs, func(d *dialog) bool { return d.phase == Talking || d.phase == Ended }) {
		p.call.refusal = wire.Status{}
		p.call.hangUp()
	}
}

// Say sends a text. A tap on an option is the same (5.8).
func (p *Phone) Say(text string) error { return p.send(wire.Text, text) }

// SendPhoto puts a JPEG at a random URL, and sends that (5.11).
func (p *Phone) SendPhoto(content []byte) error {
	if p.inCall() && len(p.call.photos) == maxPhotos {
		return ErrTooMuch
	}
	url := p.caller.config.PhotoURL + PhotoPath + rand.Text() + ".jpg"
	err := p.send(wire.Photo, url)
	if err == nil {
		p.caller.photos[url], p.call.photos = content, append(p.call.photos, url)
	}
	return err
}

// Photo returns the photo at a URL, or nil.
func (g *Gateway) Photo(url string) []byte { return g.photos[url] }

// send holds a message for a center that is still being rung after the last has left.
func (p *Phone) send(kind wire.ContentType, body string) error {
	c := p.call
	switch {
	case !p.inCall() || c.phase() == Ringing && len(c.chat) == 0:
		return ErrNoChat
	case len(c.chat) >= maxChat:
		return ErrTooMuch
	}
	c.add(p.said(kind, body), nil)
	return nil
}

func (p *Phone) said(kind wire.ContentType, body string) Said {
	id := fmt.Sprintf("caller-%s-%04d", p.caller.center.ID, len(p.call.chat)+1)
	return Said{Content: wire.Content{Type: kind, MessageID: id, Body: body}, At: p.caller.Now()}
}

// SetOnline says whether the page is in front of the user (5.10).
func (p *Phone) SetOnline(online bool) {
	was := p.online
	p.online = online
	if was == online || p.call == nil {
		return
	}
	p.call.absence.Stop()
	p.call.absence = nil
	p.call.notifyAll(p.presence())
}

func (p *Phone) presence() wire.Content {
	if p.online {
		return wire.Content{Type: wire.Presence, Body: wire.Online}
	}
	return wire.Content{Type: wire.Presence, Body: wire.Offline}
}

// Move takes a new fix. The centers get the latest, at most every 5 s, unless it is only jitter (5.9).
func (p *Phone) Move(fix wire.Location) {
	if !p.inCall() {
		return
	}
	c, g := p.call, p.caller
	c.fix = wire.Location{Provider: fix.Provider, Point: fix.Point, Accuracy: fix.Accuracy}.TakenAt(g.Now())
	c.fixTimer.Stop()
	metres := geo.Distance(orb.Point{fix.Longitude, fix.Latitude}, orb.Point{c.sentFix.Longitude, c.sentFix.Latitude})
	if metres < leastMove && fix.Accuracy > c.sentFix.Accuracy/2 {
		return
	}
	c.fixTimer = g.After(c.fixSentAt.Add(fixInterval).Sub(g.Now()), func() {
		c.sentFix, c.fixSentAt = c.fix, g.Now()
		c.notifyAll(wire.Content{Type: wire.LiveLocation, Fix: c.fix})
	})
}
