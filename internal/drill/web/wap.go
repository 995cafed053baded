package web

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"hinomi/internal/base/loop"
	"hinomi/internal/base/phrase"
	"hinomi/internal/gateway"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

const (
	wapPath = "/wap"

	// A phone counts as online for this long after it has loaded a page (5.10). Typing on a keypad is slow.
	readingTime = 30 * time.Second
	writingTime = 3 * time.Minute

	maxRemembered = 10_000 // forms, which is more than a call can have messages
)

var errOtherCall = phrase.New("that page belongs to an earlier call, so nothing was sent")

// wapPages are the caller's pages in XHTML Basic, with no script or cookie (4.3.3).
type wapPages struct {
	*Site
	plainURL string // where they are served without TLS; empty beside the smartphone's page
}

// wapVisitor is what is kept of a WAP2 phone between its requests.
type wapVisitor struct {
	page  chan struct{} // stands for it among the open pages
	leave *loop.Timer
	done  [][sha256.Size]byte // the forms that have been acted on
}

// visit notes that a phone is there, and will count as there for a while.
func (p wapPages) visit(phone *gateway.Phone, stay time.Duration) *wapVisitor {
	if p.visitors == nil {
		p.visitors = map[*gateway.Phone]*wapVisitor{}
	}
	if p.visitors[phone] == nil {
		p.visitors[phone] = &wapVisitor{page: make(chan struct{})}
	}
	visitor := p.visitors[phone]
	p.watch(phone, visitor.page, true)
	visitor.leave.Stop()
	visitor.leave = p.Stage.Gateway.After(stay, func() { p.watch(phone, visitor.page, false) })
	return visitor
}

func (p wapPages) show(w http.ResponseWriter, r *http.Request) {
	page := p.newPage(r)
	v, err := p.open(r)
	if err != nil {
		page.refuse(w, err)
		return
	}
	p.Stage.Gateway.Do(func() { p.fill(&page, v, r.URL.Query()) })
	page.send(w)
}

// act does what a form asks, and sends the phone on to a page that is safe to reload.
func (p wapPages) act(w http.ResponseWriter, r *http.Request) {
	page := p.newPage(r)
	v, err := p.open(r)
	if err != nil {
		page.refuse(w, err)
		return
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxRequest)
	tooLarge := r.ParseForm()
	p.Stage.Gateway.Do(func() {
		err = errBadText
		if tooLarge == nil {
			err = p.once(v, r)
		}
		p.fill(&page, v, nil)
	})
	if err == nil {
		http.Redirect(w, r, p.origin(r)+page.URL, http.StatusFound) // old phones know neither 303 nor a relative address
		return
	}
	page.keepUnsent(formText(r, "text"), err)
	page.send(w)
}

// isInsecure holds for every request to the plain pages, even one from this machine (13.1).
func (p wapPages) isInsecure(r *http.Request) bool { return p.plainURL != "" || !p.isSecure(r) }

func (p wapPages) origin(r *http.Request) string {
	if r.TLS != nil || p.Proxies.Forwarded(r) && r.Header.Get("X-Forwarded-Proto") == "https" {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

// once passes over a form that comes again as it was. Each page gives its forms a ticket of its own, so the
// same words can be sent from a later page, and other words from the same page.
func (p wapPages) once(v visit, r *http.Request) error {
	visitor := p.visit(v.phone, readingTime)
	form := sha256.Sum256([]byte(r.PostForm.Encode()))
	if slices.Contains(visitor.done, form) {
		return nil
	}
	err := p.perform(v, r)
	if err == nil {
		visitor.done = append(visitor.done[max(0, len(visitor.done)-maxRemembered+1):], form)
	}
	return err
}

func (p wapPages) perform(v visit, r *http.Request) error {
	state, text := v.phone.View(), formText(r, "text")
	switch action := r.PostFormValue("do"); {
	case action == "dial":
		return p.dial(v, r)
	case r.PostFormValue("call") != callOf(state):
		return errOtherCall
	case action == "cancel":
		v.phone.Cancel()
		return nil
	case action == "tap":
		said, _ := pick(state.Chat, r.PostFormValue("line"))
		option, offered := pick(said.Options, r.PostFormValue("option"))
		if offered {
			return v.phone.Say(wire.WithoutRuby(option))
		}
	case action == "say" && !isSendable(text):
		return errBadText
	case action == "say":
		return v.phone.Say(text)
	}
	return errBadAction
}

func (p wapPages) dial(v visit, r *http.Request) error {
	kind, known := pick(wapKinds, r.PostFormValue("kind"))
	if !known && v.callBackTo == "" {
		return errBadAction
	}
	request := gateway.Request{
		Service: kind.service, ThirdParty: kind.thirdParty, Language: string(wapLanguage(r)), Memo: formText(r, "text"), CallBackTo: v.callBackTo,
		Practice: r.PostFormValue("mode") == "practice", Test: r.PostFormValue("mode") == "test",
		Insecure: p.isInsecure(r), PageURL: p.plainURL, UserAgent: textfold.OneLine(r.UserAgent(), 300),
	}
	for _, saved := range savedPlaces(v.phone.User()) {
		if placeKey(saved) == r.PostFormValue("place") {
			request.Locations = []wire.Location{saved}
		}
	}
	err := v.phone.Dial(request)
	if errors.Is(err, gateway.ErrInCall) && request.Memo == "" {
		return nil
	}
	return err
}

func savedPlaces(user gateway.User) []wire.Location {
	if home := user.Profile.Person.Home; home != (wire.Point{}) {
		return append([]wire.Location{homeAt(home)}, user.Places...)
	}
	return user.Places
}

// placeKey names a saved place in a form. Its position in the list would not do, as the register may change meanwhile.
func placeKey(saved wire.Location) string { return fmt.Sprintf("%x", saved.Name) }

// callOf returns what tells one call from the next.
func callOf(state gateway.View) string {
	if len(state.Legs) == 0 {
		return ""
	}
	return state.Legs[0].CallID
}

// pick returns the element whose index a form gives.
func pick[T any](from []T, index string) (picked T, found bool) {
	i, err := strconv.Atoi(index)
	if err != nil || i < 0 || i >= len(from) {
		return picked, false
	}
	return from[i], true
}
