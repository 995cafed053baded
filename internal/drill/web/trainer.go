package web

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/skip2/go-qrcode"

	"hinomi/internal/base/phrase"
	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/text/words"
	"hinomi/session"
)

var errNoGround = phrase.New("that center is not served here, or has no area on the map")

// TrainerPath returns the path of the trainer's page, which holds its credential.
func (s *Site) TrainerPath() string { return trainerPath + s.Stage.Gateway.Sign("trainer") }

func (s *Site) forTrainer(handler http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if s.Stage.Gateway.Signed(r.PathValue("token"), "trainer") {
			handler(w, r)
		} else {
			refuse(w, http.StatusForbidden, unknownURL)
		}
	}
}

type playing struct {
	*player.Run
	title session.Wording
}

type overview struct {
	Centers   []centerState  `json:"centers"`
	Users     []userState    `json:"users"`
	Scenarios []scenarioName `json:"scenarios"`
	Fault     string         `json:"fault"` // in the scenario files
	Outbox    []mailState    `json:"outbox"`
}

type centerState struct {
	ID      string          `json:"id"`
	Name    string          `json:"name"`
	Desks   int             `json:"desks"`
	Mapped  bool            `json:"mapped"`
	Playing session.Wording `json:"playing"`
}

type userState struct {
	Name    string        `json:"name"`
	Center  string        `json:"center"`
	URL     string        `json:"url"`
	Phase   gateway.Phase `json:"phase"`
	Stopped bool          `json:"stopped"`
}

type scenarioName struct {
	ID    string          `json:"id"`
	Title session.Wording `json:"title"`
}

type mailState struct {
	Clock     string `json:"clock"`
	To        string `json:"to"`
	Subject   string `json:"subject"`
	URL       string `json:"url"` // empty if a scenario's caller opens it
	Delivered bool   `json:"delivered"`
	Fault     string `json:"fault"`
}

func (s *Site) state(w http.ResponseWriter, r *http.Request) {
	var o overview
	all, err := s.Scenarios()
	for _, one := range all {
		if !one.HasVoice() {
			o.Scenarios = append(o.Scenarios, scenarioName{one.ID, one.Title.Wording()})
		}
	}
	if err != nil {
		o.Fault = languageOf(r).Why(err)
	}
	g := s.Stage.Gateway
	g.Do(func() {
		for _, id := range s.Centers {
			center := centerState{ID: id, Name: s.centerName(id), Desks: g.Desks(id), Mapped: s.Grounds[id].Center != ""}
			if now := s.playing[id]; now.Run != nil && !now.Over() {
				center.Playing = now.title
			}
			o.Centers = append(o.Centers, center)
		}
		for _, phone := range s.Phones {
			profile := phone.User().Profile
			o.Users = append(
				o.Users,
				userState{profile.Person.Name, s.centerName(profile.Region), phone.URL(), phone.View().Phase, phone.User().Stopped},
			)
		}
		for _, mail := range g.Outbox() {
			shown := mailState{words.Clock(mail.At), mail.Name + " <" + mail.To + ">", mail.Subject, mail.URL, mail.Delivered, mail.Fault}
			if !slices.ContainsFunc(s.Phones, func(p *gateway.Phone) bool { return p.User().Profile.Email == mail.To }) {
				shown.URL = ""
			}
			o.Outbox = append(o.Outbox, shown)
		}
	})
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(o)
}

func qrCode(w http.ResponseWriter, r *http.Request) {
	picture, err := qrcode.Encode(r.FormValue("url"), qrcode.Medium, -5)
	if err != nil {
		http.Error(w, languageOf(r).Why(err), http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "image/png")
	_, _ = w.Write(picture)
}

func (s *Site) direct(w http.ResponseWriter, r *http.Request) {
	var order struct {
		Center   string `json:"center"`
		Scenario string `json:"scenario"`
		Cut      int    `json:"cut"` // seconds
	}
	switch g := s.Stage.Gateway; {
	case !decode(w, r, &order):
	case order.Cut > 0:
		g.Do(func() { g.Cut(order.Center, time.Duration(min(order.Cut, 600))*time.Second) })
		finish(w, r, nil)
	default:
		_, err := s.Play(order.Center, order.Scenario)
		finish(w, r, err)
	}
}

// Play starts a scenario at a center, beside any that is playing. Call it off the loop.
func (s *Site) Play(center, id string) (run *player.Run, err error) {
	all, fault := s.Scenarios()
	played := scenario.Find(all, id)
	if played == nil {
		return nil, errors.Join(phrase.Errorf(`there is no scenario %q; "hinomi-drill scenarios" lists them`, id), fault)
	}
	if s.Grounds[center].Center == "" {
		return nil, errNoGround
	}
	s.Stage.Gateway.Do(func() {
		if s.playing == nil {
			s.playing = map[string]playing{}
		}
		run, err = s.Stage.Play(played, s.Grounds[center])
		if err == nil {
			s.playing[center] = playing{run, played.Title.Wording()}
		}
	})
	return run, err
}
