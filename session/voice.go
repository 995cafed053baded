package session

import (
	"cmp"
	"time"

	"hinomi/session/wire"
)

// Voice is what the telephone network says of a voice call. Any part may be empty.
type Voice struct {
	Number     string `json:"number"`               // in national form
	Unasserted bool   `json:"unasserted,omitempty"` // the carrier does not vouch for Number
	Category   string `json:"category,omitempty"`   // the calling party's, such as "payphone"
	Agency     string `json:"agency,omitempty"`     // "police" or "marine", if it was meant for them
	UserInfo   string `json:"user_info,omitempty"`  // from the center that transferred it

	IMSI string `json:"imsi"`
	IMEI string `json:"imei"`
	Cell Cell   `json:"cell,omitzero"`

	Site        Site      `json:"site,omitzero"`
	Way         Way       `json:"way,omitzero"`
	Returns     string    `json:"returns,omitempty"`      // the call that we are calling back with this one
	FirstRangAt time.Time `json:"first_rang_at,omitzero"` // of the caller's own call, in such a one

	Dialog       string    `json:"-"` // as in KeepDialog
	Held         bool      `json:"-"`
	Bridged      bool      `json:"-"` // another center has been joined to it
	Muted        bool      `json:"-"`
	Recording    bool      `json:"-"` // it has been answered, and its recording is not stored yet
	SupersededAt time.Time `json:"-"` // when the site's number next called
}

// Cell is where a mobile call entered the network.
type Cell struct {
	Access  string `json:"access,omitempty"`
	Network string `json:"network,omitempty"` // MCC and MNC
	Area    string `json:"area,omitempty"`
	ID      string `json:"id,omitempty"`
}

// Way is how a call came, and so how its caller is reached.
type Way struct {
	Carrier      string `json:"carrier"` // as tcp://host:port
	CallerDomain string `json:"caller_domain,omitempty"`
	OwnNumber    string `json:"own_number,omitempty"`
	OwnDomain    string `json:"own_domain,omitempty"`
	ByURN        bool   `json:"by_urn,omitempty"` // it was addressed to a service, as in TR-1065, and not to a number
}

// Site is a part of a large building, whose telephones all call with one location number (ELIN).
type Site struct {
	Building string `json:"building,omitempty"`
	Floor    string `json:"floor,omitempty"`
	Address  string `json:"address,omitempty"`
	wire.Point
	Rough bool `json:"rough,omitempty"` // Point is that of the whole town
	// For this many minutes from a call, the site's exchange takes a call-back to its last caller.
	Expiry int `json:"expiry_minutes"`
}

// Name returns the building and the floor.
func (s Site) Name() string {
	if s.Building == "" || s.Floor == "" {
		return s.Building + s.Floor
	}
	return s.Building + " " + s.Floor
}

// The providers of a Site's location.
const (
	SiteProvider     wire.Provider = "site"
	SiteTownProvider wire.Provider = "site-town"
)

// CivicProvider is that of an address which the network has given with a voice call (RFC 5139).
const CivicProvider wire.Provider = "civic"

// SiteKeyPrefix starts the CallerKey of a call from a Site.
const SiteKeyPrefix = "site:"

// CanCallBack is false for a caller without a number, such as one on emergency roaming.
func (v *Voice) CanCallBack() bool { return v.Number != "" }

// SiteExpiry returns when a call-back stops reaching the telephone that called, or the zero time.
func (c *Call) SiteExpiry() time.Time {
	if c.Voice == nil || c.Voice.Site.Expiry == 0 {
		return time.Time{}
	}
	return cmp.Or(c.Voice.FirstRangAt, c.RangAt).Add(time.Duration(c.Voice.Site.Expiry) * time.Minute)
}

// OnHeadset reports whether the dispatcher is speaking with this caller.
func (c *Call) OnHeadset() bool { return c.Voice != nil && c.State() == Talking && !c.Voice.Held }

// leavesAt returns when an ended call leaves the desk.
func (c *Call) leavesAt() time.Time {
	if at := c.EndedAt.Add(Linger); at.After(c.SiteExpiry()) {
		return at
	}
	return c.SiteExpiry()
}
