package gateway

import (
	"cmp"
	"slices"

	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

const maxPlaceMemo = 64 // 10.1

// Request is what a user has chosen before pressing the button (5.2).
type Request struct {
	Service    wire.Service
	ThirdParty bool
	Practice   bool // 5.15
	Test       bool // 5.16
	Insecure   bool // 9.4
	Language   string
	UserAgent  string
	Locations  []wire.Location
	Memo       string
	PageURL    string // for the links in mails, if this phone cannot open the gateway's usual pages
	CallBackTo string // the center whose mail this call answers
}

// invitation applies the rules of 9 and the privacy rules of 10.2 to 10.5.
func (r Request) invitation(profile wire.Caller) wire.Invitation {
	invitation := wire.Invitation{
		Mode: wire.Emergency, Secure: !r.Insecure, Rescuee: wire.Self, Service: cmp.Or(r.Service, wire.Other),
		Language: cmp.Or(r.Language, "ja"), Locations: r.locations(), UserAgent: r.UserAgent, Caller: profile,
	}
	if r.Test {
		invitation.Test = 1
	}
	if r.CallBackTo != "" { // 9.9
		invitation.Service = wire.Returning
	} else if r.Practice {
		invitation.Mode = wire.Training
		invitation.Caller.Email = "practice@example.invalid"
		invitation.Caller.Person = wire.Person{
			Name:     "練習",
			Sex:      profile.Person.Sex,
			Birthday: "2000-01-01",
			Home:     wire.Point{Latitude: 35, Longitude: 135},
		}
	}
	if r.ThirdParty && invitation.Service == wire.Ambulance { // 9.10
		invitation.Rescuee = wire.ThirdParty
	}
	invitation.Caller.Contacts = []wire.Contact{}
	if invitation.Mode == wire.Emergency && invitation.Service == wire.Ambulance && invitation.Rescuee == wire.Self {
		invitation.Caller.Contacts = append(invitation.Caller.Contacts, profile.Contacts[:min(len(profile.Contacts), 3)]...)
	}
	return invitation
}

// locations puts the best first (9.7), with the memo (10.1).
func (r Request) locations() []wire.Location {
	locations := append([]wire.Location{}, r.Locations...)
	rank := []wire.Provider{wire.GPS, wire.Network, wire.Preset, wire.Map}
	slices.SortStableFunc(locations, func(a, b wire.Location) int { return slices.Index(rank, a.Provider) - slices.Index(rank, b.Provider) })
	if r.Practice && r.CallBackTo == "" { // a registered place would give the home away (10.3)
		locations = slices.DeleteFunc(locations, func(l wire.Location) bool { return l.Provider == wire.Preset })
	}
	if len(locations) > 0 && r.Memo != "" {
		locations[0].Memo = textfold.OneLine(r.Memo, maxPlaceMemo)
	}
	return locations
}

func (c *caller) fallback() string { return cmp.Or(c.center.Fallback, c.center.ID) }

// route picks the center to ring (4.3.4, 9.9, 13.1).
func (c *caller) route(request Request, invitation wire.Invitation) string {
	switch {
	case request.CallBackTo != "":
		return request.CallBackTo
	case invitation.Mode == wire.Training:
		return c.center.ID
	case !invitation.Secure || len(invitation.Locations) == 0 || c.config.Route == nil:
		return c.fallback()
	}
	return cmp.Or(c.Center(c.config.Route(invitation.Locations[0].Point)).ID, c.fallback())
}
