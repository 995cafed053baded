// Package callmap says what a call puts on a map.
package callmap

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
)

// StreetZoom shows single buildings, and a few blocks around.
const StreetZoom = 17

const (
	homeReach    = 3000 // metres within which the registered home is shown
	maxTrack     = 500
	maxLocations = 20
)

// Add appends a marker, unless its point is unknown.
func Add(markers []maps.Marker, kind maps.MarkerKind, at session.Position, label string) []maps.Marker {
	if at.Point == (wire.Point{}) {
		return markers
	}
	return append(markers, maps.Marker{Kind: kind, Point: words.PointOf(at.Point), Accuracy: at.Accuracy, Label: textfold.OneLine(label, 20)})
}

// Markers returns a call's own, the most important first.
func Markers(l words.Lang, call *session.Call) []maps.Marker {
	latest := call.BestFix()
	markers := Add(nil, maps.SceneMarker, session.Position{Point: call.Scene.Point}, l.T("現場", "Scene"))
	markers = Add(markers, maps.CallerMarker, session.Position{Point: latest.Point, Accuracy: latest.Accuracy}, l.ShortMethod(latest))
	for _, location := range call.Invitation.Locations[:min(len(call.Invitation.Locations), maxLocations)] {
		if location != latest {
			markers = Add(markers, maps.ReportMarker, session.Position{Point: location.Point, Accuracy: location.Accuracy}, l.ShortMethod(location))
		}
	}
	home := call.Invitation.Caller.Person.Home
	here := call.Position().Point
	metres := geo.Distance(words.PointOf(home), words.PointOf(here))
	if here == (wire.Point{}) ||
		metres < homeReach && (metres > 5 || latest.Name != wire.HomeName) {
		markers = Add(markers, maps.HomeMarker, session.Position{Point: home}, l.T("登録された自宅", "Registered home"))
	}
	return markers
}

// Track returns the way that the caller has come.
func Track(call *session.Call) (track orb.LineString) {
	way := call.Way()
	if locations := call.Invitation.Locations; len(locations) > 0 && len(way) <= maxTrack && locations[0].Accuracy > 0 &&
		locations[0].Point != (wire.Point{}) {
		track = append(track, words.PointOf(locations[0].Point))
	}
	for _, fix := range way[max(0, len(way)-maxTrack):] {
		if fix.Point != (wire.Point{}) {
			track = append(track, words.PointOf(fix.Point))
		}
	}
	return track
}

// Reach returns what holds a track and at least one marker, with their circles.
func Reach(track orb.LineString, markers ...maps.Marker) orb.Bound {
	bound := markers[0].Point.Bound()
	for _, marker := range markers {
		bound = bound.Union(geo.NewBoundAroundPoint(marker.Point, min(marker.Accuracy, 100_000)))
	}
	for _, point := range track {
		bound = bound.Extend(point)
	}
	return bound
}

// Middle returns the middle of the first street map among datasets, if there is one.
func Middle(datasets []maps.Dataset) (middle orb.Point, found bool) {
	for _, dataset := range datasets {
		if dataset.Streets != (orb.Bound{}) {
			return dataset.Streets.Center(), true
		}
	}
	return middle, false
}
