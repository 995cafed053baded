package session

import (
	"encoding/json"
	"slices"
	"time"

	"hinomi/session/wire"
)

// Jurisdiction says whose a position is. It is empty where the map data cannot tell.
type Jurisdiction string

// The jurisdictions.
const (
	Inside     Jurisdiction = "inside"
	Outside    Jurisdiction = "outside"
	NearBorder Jurisdiction = "border" // the accuracy circle crosses the border of our area
)

// Place is what the map data said of a position. It is journalled, so that a record reads the
// same after the data has changed. Any part may be empty.
type Place struct {
	Prefecture string `json:"prefecture,omitempty"`
	City       string `json:"city,omitempty"` // with its county or ward
	Code       string `json:"code,omitempty"`
	Town       string `json:"town,omitempty"`
	Reading    string `json:"reading,omitempty"` // of Town without any 大字, in hiragana
	Koaza      string `json:"koaza,omitempty"`
	TownMetres int    `json:"town_metres,omitempty"` // to the town's point
	Landmark   Nearby `json:"landmark,omitzero"`
	AED        Nearby `json:"aed,omitzero"`

	Number       string `json:"number,omitempty"`        // of the nearest house or lot, as 3-1, or of its block
	NumberMetres int    `json:"number_metres,omitempty"` // to that house or lot
	Level        string `json:"level,omitempty"`         // of Number: "house", "lot" or "block"
	Hydrant      Nearby `json:"hydrant,omitzero"`
	WaterTank    Nearby `json:"water_tank,omitzero"`
	CareHome     Nearby `json:"care_home,omitzero"`
	Shelter      Nearby `json:"shelter,omitzero"`
	Around       Around `json:"around,omitzero"`

	Jurisdiction Jurisdiction `json:"jurisdiction,omitempty"`
	Ours         bool         `json:"ours,omitempty"`          // the point itself is in our area
	Center       string       `json:"center"`                  // that covers the point, if one is listed
	Across       string       `json:"center_across,omitempty"` // over the border from a point of ours
}

// Nearby is something near a position.
type Nearby struct {
	Name    string `json:"name"`
	Note    string `json:"note,omitempty"`
	Metres  int    `json:"metres"`
	Bearing int    `json:"bearing"` // from it to the position, in degrees from north
}

// Around lists the nearest named places that a position could be at. It is an array so that places can be compared.
type Around [3]Nearby

// Places returns those that there are.
func (a Around) Places() []Nearby {
	return slices.DeleteFunc(a[:], func(place Nearby) bool { return place.Name == "" })
}

// MarshalJSON leaves out the empty places.
func (a Around) MarshalJSON() ([]byte, error) { return json.Marshal(a.Places()) }

// Municipality returns the prefecture and the city as one name.
func (p Place) Municipality() string { return p.Prefecture + p.City }

// Address returns the address in Japanese, or "" if no town is known.
func (p Place) Address() string {
	if p.Town == "" {
		return ""
	}
	return p.Municipality() + p.Street() + "付近"
}

// Street returns the part of the address below the municipality.
func (p Place) Street() string {
	if p.Level == "block" {
		return p.Town + p.Koaza + p.Number + "番"
	}
	return p.Town + p.Koaza + p.Number
}

// Scene is where the dispatcher has confirmed that help is needed.
type Scene struct {
	wire.Point
	Name  string `json:"name,omitempty"`  // the address or place that was searched for
	Rough bool   `json:"rough,omitempty"` // Point is that of a whole town or block
}

// LatestFix returns the newest reported location that has coordinates, or the zero Location.
func (c *Call) LatestFix() wire.Location {
	for _, fix := range slices.Backward(c.Track) {
		if fix.Point != (wire.Point{}) {
			return fix
		}
	}
	for _, location := range c.Invitation.Locations {
		if location.Point != (wire.Point{}) {
			return location
		}
	}
	return wire.Location{}
}

// CoarseFix is the accuracy, in metres, beyond which a fix cannot tell one town from the next.
const CoarseFix = 150

// Position is a point with the radius, in metres, within which it is right.
type Position struct {
	wire.Point
	Accuracy float64 `json:"accuracy,omitempty"`
}

// Position returns the confirmed scene or else the best fix. It is zero if there is neither.
func (c *Call) Position() Position {
	if c.Scene.Point != (wire.Point{}) {
		return Position{Point: c.Scene.Point}
	}
	fix := c.BestFix()
	return Position{fix.Point, fix.Accuracy}
}

// Place returns what is known of the call's present position, and never what was of an earlier one.
func (c *Call) Place() Place {
	if c.placeOf != c.Position() {
		return Place{}
	}
	return c.place
}

// SetScene confirms the scene, which no fix overwrites. The zero Scene takes it back.
func (t *Terminal) SetScene(now time.Time, callID string, scene Scene) (Output, error) {
	return t.act(now, callID, func(d *dialog) error {
		if scene != d.call.Scene {
			t.record(d, sceneSet{scene})
		}
		return nil
	})
}

// SetPlace notes what the map data says of a position, unless the call has moved on from there.
func (t *Terminal) SetPlace(now time.Time, callID string, of Position, place Place) (Output, error) {
	return t.change(now, callID, func(d *dialog) error {
		if of == d.call.Position() && place != d.call.Place() {
			t.record(d, located{of, place})
		}
		return nil
	})
}

type sceneSet struct {
	Scene Scene `json:"scene"`
}

func (sceneSet) kind() string { return "scene" }
func (f sceneSet) apply(d *dialog, at time.Time) {
	d.call.Scene = f.Scene
	d.addLine(Line{Kind: SceneLine, At: at, Text: f.Scene.Name, Fix: wire.Location{Point: f.Scene.Point}})
}

type located struct {
	Of    Position `json:"of"`
	Place Place    `json:"place"`
}

func (located) kind() string { return "located" }
func (f located) apply(d *dialog, at time.Time) {
	if inUse := d.call.Position(); f.Of != inUse && d.call.placeOf == inUse {
		return // a journal of schema 2 has the place of every fix, the poor ones too
	}
	was, is := d.call.place.Jurisdiction, f.Place.Jurisdiction
	if was != "" && is != "" && was != is && d.call.State() == Talking {
		d.addNotice(Line{Kind: JurisdictionLine, At: at, Place: &f.Place})
	}
	d.call.placeOf, d.call.place = f.Of, f.Place
}
