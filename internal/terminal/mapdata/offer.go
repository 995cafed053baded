package mapdata

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
)

// Lengths in metres.
const (
	homeSlack = 300  // by which a fix may miss the registered home
	sameArea  = 3000 // within which a fix decides between towns of one name
)

// Statement is what a caller has said about where they are. Equal statements give the same Offer.
type Statement struct {
	said     [8]remark // since the scene was last confirmed, the latest first
	home     string
	homeAt   wire.Point
	atHome   bool // they have answered so
	notHome  bool
	position session.Position
	settled  bool // the scene is confirmed
}

// remark is a message, or a landmark that was tapped.
type remark struct {
	text     string
	landmark wire.Point
}

// StatementOf is quick enough to call for each frame.
func StatementOf(call *session.Call) Statement {
	person := call.Invitation.Caller.Person
	s := Statement{home: person.Address, homeAt: person.Home, position: call.Position(), settled: call.Scene != session.Scene{}}
	count, placed := 0, false
	for i := len(call.Chat) - 1; i >= max(0, len(call.Chat)-100) && count < len(s.said); i-- {
		line := &call.Chat[i]
		if line.Kind == session.SceneLine && s.settled {
			break
		}
		place := slices.IndexFunc(line.Findings, func(f session.Finding) bool { return f.Key == "place" && f.Value != "" })
		if place >= 0 && !placed {
			placed = true
			s.atHome = line.Findings[place].Value == "home"
			s.notHome = !s.atHome && line.Findings[place].Value != "there"
		}
		if said := remarkOf(line, call); said != (remark{}) {
			s.said[count] = said
			count++
		}
	}
	return s
}

func remarkOf(line *session.Line, call *session.Call) remark {
	switch {
	case line.Tapped():
		for _, near := range call.Place().Around.Places() {
			if strings.Contains(line.Gloss.Japanese, "（"+near.Name+"）") {
				at := geo.PointAtBearingAndDistance(words.PointOf(call.Position().Point), float64(near.Bearing+180), float64(near.Metres))
				return remark{near.Name, words.WirePoint(at)}
			}
		}
	case line.Kind == session.TextLine && line.Center == "":
		return remark{text: line.Text}
	case line.Kind == session.PromptLine && line.Chosen == 0:
		return remark{text: line.Gloss.Japanese}
	}
	return remark{}
}

// Offer is where a statement points to on the map.
type Offer struct {
	maps.Match      // zero if there is nothing to offer as the scene
	IsHome     bool // it is the registered address
	Home       wire.Point
}

// Scene returns the offer as the scene that it would become.
func (o Offer) Scene() session.Scene {
	return session.Scene{Point: words.WirePoint(o.Point), Name: o.Name, Rough: o.Rough}
}

// Offer looks the statement up, and may wait for the disk. What the caller typed comes before
// their registered address, and that is offered only where they could be at home.
func (s Statement) Offer(ctx context.Context, atlas *maps.Atlas) (offer Offer) {
	home := s.findHome(ctx, atlas)
	offer.Home = words.WirePoint(home.Point)
	for _, said := range s.said {
		offer.Match = s.find(ctx, atlas, wire.WithoutRuby(said.text), s.position.Point)
		if said.landmark != (wire.Point{}) {
			offer.Match = maps.Match{Name: said.text, Point: words.PointOf(said.landmark), Level: maps.PlaceLevel}
		}
		if offer.Name != "" {
			return offer
		}
	}
	unplaced := s.position == session.Position{}
	nearby := geo.Distance(home.Point, words.PointOf(s.position.Point)) <= homeSlack+s.position.Accuracy
	if !s.settled && !s.notHome && (s.atHome || unplaced || nearby) {
		offer.Match, offer.IsHome = home, true
	}
	return offer
}

// findHome prefers the profile's own point to the middle of a town or block.
func (s Statement) findHome(ctx context.Context, atlas *maps.Atlas) maps.Match {
	found := s.find(ctx, atlas, s.home, s.homeAt)
	if s.home != "" && s.homeAt != (wire.Point{}) && (found.Name == "" || found.Rough) {
		return maps.Match{Name: cmp.Or(found.Name, s.home), Point: words.PointOf(s.homeAt), Level: maps.PlaceLevel}
	}
	return found
}

// find returns the zero Match unless the text can mean only one place: the one by the fix, or else the one in our area.
func (s Statement) find(ctx context.Context, atlas *maps.Atlas, text string, near wire.Point) maps.Match {
	const most = 30
	if text == "" {
		return maps.Match{}
	}
	matches, _ := atlas.AddressesIn(ctx, text, words.PointOf(near), most) // the map shows its own faults
	for _, fits := range []func(maps.Match) bool{
		func(m maps.Match) bool {
			return geo.Distance(m.Point, words.PointOf(near)) < sameArea+s.position.Accuracy
		},
		func(m maps.Match) bool { return isOurs(ctx, atlas, m.Point) },
		func(m maps.Match) bool { return !m.Rough },
	} {
		if len(matches) <= 1 {
			break
		}
		if fitting := slices.DeleteFunc(slices.Clone(matches), func(m maps.Match) bool { return !fits(m) }); len(fitting) > 0 {
			matches = fitting
		}
	}
	if len(matches) != 1 {
		return maps.Match{}
	}
	return matches[0]
}

func isOurs(ctx context.Context, atlas *maps.Atlas, at orb.Point) bool {
	location, _ := atlas.Locate(ctx, at, 0)
	return location.Jurisdiction.Ours
}
