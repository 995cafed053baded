package callview

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb/geo"

	"hinomi/internal/render/callmap"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/task"
)

// statedPlace looks up, in the background, the address that the caller has typed or registered.
type statedPlace struct {
	asked  mapdata.Statement
	survey *mapdata.Survey
	lookup task.Task[mapdata.Offer] // for asked
	last   mapdata.Offer
}

// offer returns the last result while a new one is looked up, so that the button does not flicker.
// current says whether it is for the call as it now stands.
func (p *mapPane) offer() (offer mapdata.Offer, current bool) {
	if p.past {
		return offer, false
	}
	s := &p.stated
	statement, survey := mapdata.StatementOf(p.call), p.sources.Maps.Survey()
	if !s.lookup.Started() || statement != s.asked || len(survey.Datasets) > 0 && survey != s.survey {
		atlas := p.sources.Maps.Atlas
		s.asked, s.survey = statement, survey
		s.lookup.Start(p.Wake, func(ctx context.Context) (mapdata.Offer, error) { return statement.Offer(ctx, atlas), nil })
	}
	if done := s.lookup.Done(); done != nil {
		s.last, current = done.Value, true
	}
	offer = s.last
	if p.call.State() != session.Talking || offer.Scene() == p.call.Scene {
		offer.Match = maps.Match{}
	}
	return offer, current
}

// withStated adds the markers of the registered and the typed address.
func (p *mapPane) withStated(markers []maps.Marker) []maps.Marker {
	offer, _ := p.offer()
	if p.call.Invitation.Caller.Person.Home != offer.Home && offer.Home != (wire.Point{}) {
		hadHome := slices.ContainsFunc(markers, func(m maps.Marker) bool { return m.Kind == maps.HomeMarker })
		if hadHome || p.call.Invitation.Caller.Person.Home == (wire.Point{}) {
			markers = slices.DeleteFunc(markers, func(m maps.Marker) bool { return m.Kind == maps.HomeMarker })
			markers = callmap.Add(markers, maps.HomeMarker, session.Position{Point: offer.Home}, p.T("登録住所", "Registered address"))
		}
	}
	if offer.Name != "" && !offer.IsHome {
		markers = callmap.Add(markers, maps.StatedMarker, session.Position{Point: offer.Scene().Point}, p.T("申告", "Stated"))
	}
	return markers
}

// offerLine says what the one key would confirm, or returns "".
func (p *mapPane) offerLine() string {
	const worthSaying = 50 // metres
	offer, _ := p.offer()
	if offer.Name == "" {
		return ""
	}
	label, apart := p.T("申告の場所：", "They say: "), ""
	if offer.IsHome {
		label = p.T("登録住所：", "Registered: ")
	}
	fix := p.call.BestFix()
	if metres := geo.Distance(offer.Point, words.PointOf(fix.Point)); fix.Point != (wire.Point{}) && metres > fix.Accuracy+worthSaying {
		apart = fmt.Sprintf(p.T("測位から %s", "%s from the fix"), words.Distance(metres))
	}
	return label + words.Join(offer.Name, p.Matched(offer.Match), apart, "→ "+string(keys.ConfirmScene))
}
