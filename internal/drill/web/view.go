package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"path"
	"time"

	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/session/wire"
)

// Writing now and then finds a phone that has gone without a word.
const keepAlive = 10 * time.Second

// view is all that the phone page shows.
type view struct {
	Name       string        `json:"name"`
	Phase      gateway.Phase `json:"phase"`
	Call       string        `json:"call"` // differs for each call
	Refusal    int           `json:"refusal"`
	Practice   bool          `json:"practice"`
	CallBackTo string        `json:"callBackTo"` // a name
	Centers    []string      `json:"centers"`    // the names of those in the call
	Places     []place       `json:"places"`
	Chat       []line        `json:"chat"`
}

type place struct {
	ID    scenario.Place `json:"id"`
	Town  string         `json:"town"`
	point wire.Point
}

type line struct {
	Center  string        `json:"center"` // a name; empty for the caller
	Clock   string        `json:"clock"`
	Text    []wire.Span   `json:"text"`
	Photo   string        `json:"photo"`
	Options [][]wire.Span `json:"options"`
}

func (s *Site) places(phone *gateway.Phone) (places []place) {
	profile := phone.User().Profile
	if home := profile.Person.Home; home != (wire.Point{}) {
		places = append(places, place{scenario.Home, profile.Person.Address, home})
	}
	locations, mapped := s.Grounds[profile.Region]
	for _, id := range []scenario.Place{scenario.Inside, scenario.JustInside, scenario.JustOver} {
		if !mapped {
			break
		}
		if spot := locations.Spot(id, len(locations.Inside)-1); spot != (player.Spot{}) {
			places = append(places, place{id, spot.City + spot.Town, spot.Point})
		}
	}
	return places
}

func (s *Site) centerName(id string) string { return cmp.Or(s.Stage.Gateway.Center(id).Name, id) }

func (s *Site) view(v visit) view {
	state := v.phone.View()
	shown := view{
		Name: v.phone.User().Profile.Person.Name, Phase: state.Phase, Refusal: state.Refusal.Code, Practice: state.Practice,
		CallBackTo: s.centerName(v.callBackTo), Places: s.places(v.phone), Call: callOf(state),
	}
	for _, leg := range state.Legs {
		if leg.Phase == state.Phase {
			shown.Centers = append(shown.Centers, s.centerName(leg.Center))
		}
	}
	for _, said := range state.Chat {
		l := line{Center: s.centerName(said.Center), Clock: said.At.In(wire.JST()).Format("15:04")}
		if said.Type == wire.Photo {
			l.Photo = gateway.PhotoPath + path.Base(said.Body)
		} else {
			l.Text = wire.ParseRuby(said.Body)
		}
		for _, option := range said.Options {
			l.Options = append(l.Options, wire.ParseRuby(option))
		}
		shown.Chat = append(shown.Chat, l)
	}
	return shown
}

// watch counts a page as open or closed. The user is online while any is (5.10).
func (s *Site) watch(phone *gateway.Phone, changed chan struct{}, open bool) {
	if s.pages == nil {
		s.pages = map[*gateway.Phone]map[chan struct{}]struct{}{}
	}
	if s.pages[phone] == nil {
		s.pages[phone] = map[chan struct{}]struct{}{}
		phone.OnChange = func() {
			for page := range s.pages[phone] {
				select {
				case page <- struct{}{}:
				default:
				}
			}
		}
	}
	delete(s.pages[phone], changed)
	if open {
		s.pages[phone][changed] = struct{}{}
	}
	phone.SetOnline(len(s.pages[phone]) > 0)
}

// events sends the whole view at each change, so a page that comes back has missed nothing (4.3.5).
func (s *Site) events(w http.ResponseWriter, r *http.Request) {
	v, admitted := s.admit(w, r)
	if !admitted {
		return
	}
	g, changed := s.Stage.Gateway, make(chan struct{}, 1)
	g.Do(func() { s.watch(v.phone, changed, true) })
	defer g.Post(func() { s.watch(v.phone, changed, false) })
	w.Header().Set("Content-Type", "text/event-stream")
	for control := http.NewResponseController(w); r.Context().Err() == nil; {
		var shown view
		g.Do(func() { shown = s.view(v) })
		encoded, _ := json.Marshal(shown) // it holds only text and numbers
		_ = control.SetWriteDeadline(time.Now().Add(keepAlive))
		if _, err := fmt.Fprintf(w, "retry: 1000\ndata: %s\n\n", encoded); err != nil || control.Flush() != nil {
			return
		}
		_ = control.SetWriteDeadline(time.Time{})
		select {
		case <-r.Context().Done():
		case <-changed:
		case <-time.After(keepAlive):
		}
	}
}
