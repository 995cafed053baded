package wire

import (
	"math"
	"time"
)

// Provider is the method by which a location was found (10.1).
type Provider string

// The providers of 10.1. Any other is kept as it was sent.
const (
	GPS     Provider = "gps"
	Network Provider = "network"
	Preset  Provider = "preset"
	Map     Provider = "map"
)

// HomeName is the name of the preset location that is the caller's home.
const HomeName = "__HOME__"

// Point is a WGS84 position in degrees. The zero Point stands for none.
type Point struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// Location is a Caller-Location (10.1) or, with a date, a Live-Location (10.7).
type Location struct {
	Provider Provider `json:"provider"`
	Point
	Accuracy float64 `json:"accuracy"` // metres; 0 is "chosen" or "not given", never "exact"
	Name     string  `json:"name,omitempty"`
	Memo     string  `json:"memo,omitempty"`
	Date     string  `json:"date,omitempty"` // in the form of 8.3
}

// Time returns when the fix was taken, or the zero time.
func (l Location) Time() time.Time { return parseDate(l.Date) }

// TakenAt returns l with its date set.
func (l Location) TakenAt(at time.Time) Location {
	l.Date = FormatDate(at)
	return l
}

func readLocation(fields object, g *guesses) Location {
	location := Location{
		Provider: Provider(excerpt(fields.get("provider").word())),
		Point:    readPoint(fields, g),
		Name:     fields.get("name").trimmed(),
		Memo:     fields.get("memo").trimmed(),
	}
	if accuracy, ok := fields.get("accuracy").number(); ok && accuracy > 0 {
		location.Accuracy = accuracy
	}
	return location.TakenAt(parseDate(fields.get("date").trimmed()))
}

func readPoint(fields object, g *guesses) Point {
	latitude, hasLatitude := fields.get("latitude").number()
	longitude, hasLongitude := fields.get("longitude").number()
	if hasLatitude && hasLongitude && math.Abs(latitude) <= 90 && math.Abs(longitude) <= 180 {
		return Point{latitude, longitude}
	}
	var found value
	if pair := fields.get("latitude").text() + ", " + fields.get("longitude").text(); pair != ", " {
		found = value(pair)
	}
	g.add("latitude, longitude", found)
	return Point{}
}
