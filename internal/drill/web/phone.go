package web

import (
	"errors"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"hinomi/internal/base/phrase"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/text/textfold"
	"hinomi/internal/triage/cards"
	"hinomi/session/wire"
)

const (
	maxPhoto = 20 << 20
	maxText  = 2000 // characters
)

var (
	errBadText   = phrase.New("a message has from 1 to 2,000 characters")
	errBadAction = phrase.New("the request names an action, kind, language or place that there is not")
)

func (s *Site) phonePage(w http.ResponseWriter, r *http.Request) {
	if isWAP2(r) || r.URL.Query().Has("wap") { // 5.1
		wapPages{Site: s}.show(w, r)
		return
	}
	switch _, err := s.open(r); {
	case err == nil:
		page(w, "phone.html")
	case errors.Is(err, errAbroad):
		refuse(w, http.StatusForbidden, fromAbroad)
	case errors.Is(err, gateway.ErrExpired):
		refuse(w, http.StatusGone, linkExpired)
	default:
		refuse(w, http.StatusForbidden, unknownURL)
	}
}

// action is something that the user does on the page.
type action struct {
	Do         string         `json:"do"`
	Text       string         `json:"text"`
	Kind       wire.Service   `json:"kind"`
	ThirdParty bool           `json:"thirdParty"`
	Mode       string         `json:"mode"`
	Language   string         `json:"language"`
	Place      scenario.Place `json:"place"`
	Fix        wire.Location  `json:"fix"` // the phone's own, if Place is empty
}

func (s *Site) act(w http.ResponseWriter, r *http.Request) {
	var a action
	v, admitted := s.admit(w, r)
	if !admitted || !decode(w, r, &a) {
		return
	}
	err := errBadAction
	s.Stage.Gateway.Do(func() {
		locations, placed := s.locations(v.phone, a)
		switch text := strings.TrimSpace(a.Text); {
		case a.Do == "say" && !isSendable(text):
			err = errBadText
		case a.Do == "say":
			err = v.phone.Say(text)
		case a.Do == "cancel":
			v.phone.Cancel()
			err = nil
		case a.Do == "move" && len(locations) > 0:
			v.phone.Move(locations[0])
			err = nil
		case a.Do == "dial" && placed && slices.Contains([]wire.Service{wire.Ambulance, wire.Fire, wire.Other}, a.Kind) && slices.Contains(cards.Languages(), a.Language):
			err = v.phone.Dial(gateway.Request{
				Service:    a.Kind,
				ThirdParty: a.ThirdParty,
				Language:   a.Language,
				Locations:  locations,
				Memo:       text,
				CallBackTo: v.callBackTo,
				Practice:   a.Mode == "practice",
				Test:       a.Mode == "test",
				Insecure:   a.Mode == "insecure" || !s.isSecure(r),
				UserAgent:  textfold.OneLine(r.UserAgent(), 300),
			})
		}
	})
	finish(w, r, err)
}

func (s *Site) locations(phone *gateway.Phone, a action) (locations []wire.Location, known bool) {
	fix := wire.Location{Provider: wire.GPS, Point: a.Fix.Point, Accuracy: math.Ceil(min(max(a.Fix.Accuracy, 1), 100_000))}
	switch a.Place {
	case scenario.Nowhere:
		return nil, true
	case "":
		known = fix.Point != wire.Point{} && math.Abs(fix.Latitude) <= 90 && math.Abs(fix.Longitude) <= 180
	default:
		places := s.places(phone)
		index := slices.IndexFunc(places, func(p place) bool { return p.ID == a.Place })
		known = index >= 0
		if known {
			fix.Point, fix.Accuracy = places[index].point, 15
		}
	}
	if !known {
		return nil, false
	}
	if a.Place == scenario.Home && a.Do == "dial" {
		fix = homeAt(fix.Point)
	}
	return []wire.Location{fix}, true
}

func (s *Site) photo(w http.ResponseWriter, r *http.Request) {
	v, admitted := s.admit(w, r)
	if !admitted {
		return
	}
	content, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxPhoto))
	if err != nil || http.DetectContentType(content) != "image/jpeg" {
		http.Error(w, "a photo must be a JPEG of at most 20 MiB", http.StatusBadRequest)
		return
	}
	s.Stage.Gateway.Do(func() { err = v.phone.SendPhoto(content) })
	finish(w, r, err)
}

func isSendable(text string) bool { return text != "" && utf8.RuneCountInString(text) <= maxText }

func homeAt(point wire.Point) wire.Location {
	return wire.Location{Provider: wire.Preset, Name: wire.HomeName, Point: point}
}
